#pragma once

#include <span>

#include "core/span.h"
#include "train/scoring/confusion.h"

namespace afscope::train {

// One to one within 150 ms. Beats within `left_out` don't count.
Confusion match_beats(std::span<const double> reference_s, std::span<const double> detected_s,
                      std::span<const Span> left_out = {});

}  // namespace afscope::train
