// Preloaded, it hides GEMM and TRSM from dlsym(), as a BLAS that is linked statically would.

#include <dlfcn.h>

#include <cstring>
#include <initializer_list>

extern "C" void *dlsym(void *handle, const char *name) noexcept
{
  if (std::strstr(name, "gemm_") != nullptr || std::strstr(name, "trsm_") != nullptr)
    return nullptr;
  for (const char *version : {"GLIBC_2.34", "GLIBC_2.17", "GLIBC_2.2.5"})
    if (void *original = dlvsym(RTLD_NEXT, "dlsym", version))
      return reinterpret_cast<decltype(&dlsym)>(original)(handle, name);
  return nullptr;
}
