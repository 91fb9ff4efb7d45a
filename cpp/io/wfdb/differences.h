#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "io/byte_source.h"

namespace afscope::wfdb {

// Presents a signal file of format 8 (each byte a step from the sample before) as one of format 32.
// `signal_of_slot` tells whose sample each byte of a frame is, as an index into `initial_counts`.
std::shared_ptr<ByteSource> sum_differences(std::shared_ptr<ByteSource> steps, std::uint64_t first_byte,
                                            std::vector<std::uint16_t> signal_of_slot,
                                            std::vector<std::uint32_t> initial_counts);

}  // namespace afscope::wfdb
