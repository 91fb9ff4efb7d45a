#pragma once

#include <cmath>

#include "dsp/simd.h"

// Maps that bring a feature of any size into a bounded range.
namespace afscope {

// Into (-1, 1), keeping the sign, with `half_at` going to one half.
inline float squash(float x, float half_at = 1) { return x / (std::abs(x) + half_at); }
inline simd::Float4 squash(simd::Float4 x, float half_at = 1) { return x / (simd::abs(x) + half_at); }

// Into (0, 1): the probability for a logit.
inline float logistic(float logit) { return 1 / (1 + std::exp(-logit)); }

}  // namespace afscope
