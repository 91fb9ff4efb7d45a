#pragma once

#include <string_view>

#include "train/scoring/confusion.h"

namespace afscope::train {

// One line of a protocol's output: the count, Se, Sp, PPV, accuracy and F1.
void print_confusion(std::string_view what, const Confusion& confusion);
// The F1 of each class, and their CinC 2017 mean.
void print_confusion(std::string_view what, const RhythmConfusion& confusion);

}  // namespace afscope::train
