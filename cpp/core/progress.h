#pragma once

#include <functional>

namespace afscope {

// Told the fraction of a job that is done, from 0 to 1. It cancels the job by throwing.
using Progress = std::function<void(double)>;

inline void ignore_progress(double /*fraction*/) {}

}  // namespace afscope
