#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>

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

// Bit i is set if lane i of a comparison holds.
inline unsigned true_lanes(Int4 mask) {
#if defined(__wasm_simd128__)
  return wasm_i32x4_bitmask(mask);
#elif defined(__SSE__)
  return __builtin_ia32_movmskps(reinterpret_cast<Float4>(mask));
#else
  return (mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8);
#endif
}

inline float least(Float4 v) {
  v = min(v, __builtin_shufflevector(v, v, 2, 3, 0, 1));
  return min(v, __builtin_shufflevector(v, v, 1, 0, 3, 2))[0];
}
inline float greatest(Float4 v) {
  v = max(v, __builtin_shufflevector(v, v, 2, 3, 0, 1));
  return max(v, __builtin_shufflevector(v, v, 1, 0, 3, 2))[0];
}

// The value at `rank` (from 0) if the first `count` values were sorted. For a few dozen values, counting the
// smaller ones is several times faster than sorting, whose branches cannot be predicted.
template <std::size_t kSize>
float ranked(std::array<float, kSize> values, std::size_t count, std::size_t rank) {
  static_assert(kSize % 4 == 0);
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  for (std::size_t i = 0; i < kSize; ++i) values[i] = i < count ? values[i] : kInfinity;
  Float4 best = splat(-kInfinity);
  for (std::size_t i = 0; i < kSize; i += 4) {
    const Float4 tried = load(&values[i]);
    Int4 smaller{};
    for (const float value : values) smaller -= splat(value) < tried;
    best = max(best, smaller <= static_cast<std::int32_t>(rank) ? tried : best);
  }
  return greatest(best);
}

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
  for (std::size_t left = 0; left < count % 4; ++left) rest += a[i + left] * b[i + left];
  return sum(total) + rest;
}

}  // namespace afscope::simd
