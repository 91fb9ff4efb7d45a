#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/random.h"

// Empirical mode decomposition, as Wu and Huang (2009) run it: ten sifts a mode, between natural cubic
// splines through the maxima and the minima.
namespace afscope::dsp {

using Modes = std::vector<std::vector<float>>;

// The fastest `count` modes, and last what remains, so that all sum to the signal. It needs 3 samples or
// more.
Modes emd(std::span<const float> signal, std::size_t count);

// The mean of the decompositions of noisy copies. Each of `pairs` draws of white noise is added once and
// subtracted once, so that it cancels in the sum.
Modes ensemble_emd(std::span<const float> signal, std::size_t count, std::size_t pairs, float noise_deviation,
                   Random& random);

}  // namespace afscope::dsp
