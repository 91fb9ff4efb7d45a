#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace afscope::dsp {

// The mean square of each level's details in the maximal overlap wavelet transform with db2, the finest
// first. The signal is taken to repeat.
std::vector<float> modwt_db2_variances(std::span<const float> signal, std::size_t levels);

}  // namespace afscope::dsp
