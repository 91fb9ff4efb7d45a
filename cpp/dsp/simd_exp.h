#pragma once

#include "dsp/simd.h"

namespace afscope::simd {

// 2^x for x up to 127, with a relative error under 3e-7. Below -60 it gives 2^-60, so that no product with
// the result is a slow subnormal number.
inline Float4 exp2(Float4 x) {
  constexpr float kRounder = 0x1.8p23F;  // adding it leaves the nearest integer in the low mantissa bits
  x = max(x, splat(-60));
  const Float4 shifted = x + kRounder;
  const Float4 f = x - (shifted - kRounder);
  // A minimax polynomial on [-1/2, 1/2].
  const Float4 high = (0.00132764722F * f + 0.00967554133F) * f + 0.0555071327F;
  const Float4 power = ((high * f + 0.240221197F) * f + 0.693146967F) * f + 1.00000007F;
  return reinterpret_cast<Float4>(reinterpret_cast<Int4>(power) + (reinterpret_cast<Int4>(shifted) << 23));
}

}  // namespace afscope::simd
