#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#ifdef __wasm_simd128__
#include <wasm_simd128.h>
#endif

// Four-lane vectors through the compilers' vector extension: one source for WebAssembly SIMD, SSE and NEON.
namespace afscope::simd {

using Float4 = float __attribute__((vector_size(16)));
using Int4 = std::int32_t __attribute__((vector_size(16)));

inline Float4 load(const float* from) {
  Float4 v;
  std::memcpy(&v, from, sizeof v);
  return v;
}
inline void store(float* to, Float4 v) { std::memcpy(to, &v, sizeof v); }
inline Float4 splat(float x) { return Float4{x, x, x, x}; }
inline float sum(Float4 v) { return (v[0] + v[2]) + (v[1] + v[3]); }
inline Float4 abs(Float4 v) { return reinterpret_cast<Float4>(reinterpret_cast<Int4>(v) & 0x7FFFFFFF); }

#ifdef __wasm_simd128__
inline Float4 max(Float4 a, Float4 b) { return wasm_f32x4_pmax(a, b); }
inline Float4 min(Float4 a, Float4 b) { return wasm_f32x4_pmin(a, b); }
inline Float4 sqrt(Float4 v) { return wasm_f32x4_sqrt(v); }
#else
inline Float4 max(Float4 a, Float4 b) { return a < b ? b : a; }
inline Float4 min(Float4 a, Float4 b) { return b < a ? b : a; }
inline Float4 sqrt(Float4 v) {
#ifdef __SSE__
  return __builtin_ia32_sqrtps(v);
#else
  return Float4{__builtin_sqrtf(v[0]), __builtin_sqrtf(v[1]), __builtin_sqrtf(v[2]), __builtin_sqrtf(v[3])};
#endif
}
#endif

// The sums of four vectors, one in each lane.
inline Float4 sums(Float4 a, Float4 b, Float4 c, Float4 d) {
  const Float4 ab = __builtin_shufflevector(a, b, 0, 4, 1, 5) + __builtin_shufflevector(a, b, 2, 6, 3, 7);
  const Float4 cd = __builtin_shufflevector(c, d, 0, 4, 1, 5) + __builtin_shufflevector(c, d, 2, 6, 3, 7);
  return __builtin_shufflevector(ab, cd, 0, 1, 4, 5) + __builtin_shufflevector(ab, cd, 2, 3, 6, 7);
}

inline float dot(const float* a, const float* b, std::size_t count) {
  Float4 total{};
  std::size_t i = 0;
  for (; i + 4 <= count; i += 4) total += load(a + i) * load(b + i);
  float rest = 0;
  for (; i < count; ++i) rest += a[i] * b[i];
  return sum(total) + rest;
}

}  // namespace afscope::simd
