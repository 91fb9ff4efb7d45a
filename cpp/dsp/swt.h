#pragma once

#include <span>
#include <vector>

namespace afscope::dsp {

// The level-2 detail of the stationary db3 wavelet transform: from an eighth to a quarter of the sample rate.
// It has the signal's length and, to within a sample, its timing. The signal is taken to hold its end values.
std::vector<float> swt_db3_detail2(std::span<const float> signal);

// The same for in[0, out.size()), where the caller provides kSwtReach samples before and after.
constexpr int kSwtReach = 10;
void swt_db3_detail2(const float* in, std::span<float> out);

}  // namespace afscope::dsp
