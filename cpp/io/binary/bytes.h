#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

// Little-endian fields of a binary file. Bytes past the end read as zero, so no claim in a header can lead
// out of bounds.
namespace afscope {

inline std::uint32_t u8_at(std::string_view bytes, std::size_t at) {
  return at < bytes.size() ? static_cast<std::uint8_t>(bytes[at]) : 0;
}
inline std::uint32_t u16_at(std::string_view bytes, std::size_t at) {
  return u8_at(bytes, at) | u8_at(bytes, at + 1) << 8;
}
inline std::uint32_t u32_at(std::string_view bytes, std::size_t at) {
  return u16_at(bytes, at) | u16_at(bytes, at + 2) << 16;
}
inline std::int16_t i16_at(std::string_view bytes, std::size_t at) {
  return static_cast<std::int16_t>(u16_at(bytes, at));
}

// As much of the range as there is.
inline std::string_view slice(std::string_view bytes, std::size_t at,
                              std::size_t count = std::string_view::npos) {
  return at < bytes.size() ? bytes.substr(at, count) : std::string_view();
}

}  // namespace afscope
