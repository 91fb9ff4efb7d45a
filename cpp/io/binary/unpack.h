#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

// Packed integer samples to physical values.
namespace afscope {

// How integers lie in bytes. The values are WFDB's format numbers; EDF is k16, and BDF is k24.
enum class Coding {
  k16 = 16,
  k24 = 24,
  k32 = 32,
  k16BigEndian = 61,
  k8Offset = 80,
  k16Offset = 160,
  k12Packed = 212,
  k10InTwoWords = 310,
  k10InOneWord = 311,
};

// The smallest whole unit of a coding.
struct Packing {
  std::size_t samples;
  std::size_t bytes;
};

Packing packing_of(Coding coding);
std::uint64_t samples_in(Coding coding, std::uint64_t bytes);
std::int32_t lowest_count(Coding coding);

// value = (count - zero) * gain
struct Scale {
  float zero = 0;
  float gain = 1;
  std::optional<std::int32_t> invalid;  // the count that marks a missing sample
};

// Sets out[i] from sample first + i * stride. `bytes` starts a unit, and may be read 16 bytes past the last.
void unpack(Coding coding, const std::uint8_t* bytes, std::size_t first, std::size_t stride,
            const Scale& scale, std::span<float> out);

// The same without vectors: the general case, and the oracle of the others.
void unpack_plain(Coding coding, const std::uint8_t* bytes, std::size_t first, std::size_t stride,
                  const Scale& scale, std::span<float> out);

}  // namespace afscope
