#pragma once

namespace afscope {

// A stretch of time, in seconds from the start of the recording.
struct Span {
  double start_s = 0;
  double end_s = 0;

  double duration_s() const { return end_s - start_s; }
};

}  // namespace afscope
