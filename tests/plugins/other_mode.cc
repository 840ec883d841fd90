// What the headers leave in a plugin that is built in the other mode than the program.

#ifdef DEBUG
#undef DEBUG
#else
#define DEBUG
#endif

#include <infgmres/base/registry.h>
