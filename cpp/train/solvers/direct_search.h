#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/random.h"

namespace afscope::train {

// Minimises a function that has no useful derivative, by mesh adaptive direct search (Audet and Dennis,
// 2006). Each poll tries a fresh orthogonal set of directions; the frame grows after a success and shrinks
// after a failure. The coordinates should be scaled so that a step of 1 is a bold one.
std::vector<double> direct_search(const std::function<double(std::span<const double>)>& function,
                                  std::vector<double> start, int polls, Random& random);

}  // namespace afscope::train
