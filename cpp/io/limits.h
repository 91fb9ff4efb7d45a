#pragma once

#include <cstddef>
#include <cstdint>

// What a reader takes on. Input past these is refused with "limit-exceeded" or "rate-unsupported".
namespace afscope::limits {

inline constexpr double kMaxDays = 45;  // a 30-day monitor with room to spare
inline constexpr double kMaxDurationS = kMaxDays * 86400;
inline constexpr std::uint64_t kMaxFileBytes = std::uint64_t{64} << 30;
inline constexpr double kMinRateHz = 50;  // below this a QRS complex can fall between two samples
inline constexpr double kMaxRateHz = 20000;
inline constexpr double kMaxSample = 1e12;  // beyond any converter's range: a larger value counts as missing
inline constexpr std::size_t kMaxChannels = 1024;  // signals of a record, columns of a table
inline constexpr std::size_t kMaxBeats = 8'000'000;
inline constexpr std::size_t kMaxPieces = 1'000'000;  // segments, or stretches between gaps
inline constexpr std::size_t kMaxLineBytes = 8 << 20;
inline constexpr std::size_t kMaxHeaderBytes = 8 << 20;
inline constexpr std::size_t kMaxHeldSamples = 32'000'000;  // of formats that are held whole

}  // namespace afscope::limits
