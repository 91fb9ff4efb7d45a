#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/byte_source.h"

namespace afscope::wfdb {

struct SignalSpec {
  std::string file;
  int format = 0;
  std::size_t samples_per_frame = 1;
  std::int64_t skew_frames = 0;
  std::uint64_t first_byte = 0;
  double counts_per_unit = 0;  // 0 where the signal is uncalibrated
  double baseline = 0;
  std::string unit = "mV";
  std::int32_t initial_count = 0;
  std::string description;
};

struct SegmentSpec {
  std::string record;  // "~" for a gap
  std::int64_t frames = 0;
};

struct Header {
  double frame_rate_hz = 250;
  std::int64_t frames = 0;  // 0 where the header does not say
  std::optional<std::string> start_time;
  std::vector<SignalSpec> signals;
  std::vector<SegmentSpec> segments;
  std::vector<std::string> comments;  // without the "#"
};

bool is_header(std::string_view text);

// Throws "file-damaged".
Header parse_header(std::string_view text);
Header read_header(ByteSource& source);

}  // namespace afscope::wfdb
