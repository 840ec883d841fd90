// The program is built for any processor of its kind. These compile some work, with all that it
// calls, once more for wider vectors, and run the version that this processor can.

#pragma once

namespace infgmres
{
#if defined(__x86_64__)
template <typename Work>
[[gnu::flatten, gnu::target("avx2,fma")]] void run_with_avx2(const Work &work)
{
  work();
}

template <typename Work>
[[gnu::flatten, gnu::target("avx512f,fma")]] void run_with_avx512(const Work &work)
{
  work();
}
#endif

/// The doubles in a vector register.
inline int vector_width()
{
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return __builtin_cpu_supports("avx512f") ? 8 : 4;
#endif
  return 2;
}

/// With vectors of up to four doubles.
template <typename Work>
void with_fma(const Work &work)
{
#if defined(__x86_64__)
  if (vector_width() >= 4)
    return run_with_avx2(work);
#endif
  work();
}

template <typename Work>
void with_widest_vectors(const Work &work)
{
#if defined(__x86_64__)
  if (vector_width() == 8)
    return run_with_avx512(work);
#endif
  with_fma(work);
}
} // namespace infgmres
