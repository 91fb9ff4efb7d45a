#pragma once

#include <cstddef>
#include <cstdint>

#include "io/strings.h"

namespace afscope {

// A finite number of any length at `start`, by fast_float. Returns its end, or null.
const char* parse_long_decimal(const char* start, const char* end, char point, double& value);

// Reads "-12.345" in one sweep and leaves longer forms to fast_float, which is slower on
// numbers this short. Returns the end of the number, or null. The text must go on to a line end, which stops
// every loop.
inline const char* parse_decimal(const char* start, const char* end, char point, double& value) {
  constexpr std::ptrdiff_t kExactDigits = 15;
  static constexpr double kPowersOfTen[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                            1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  const bool negative = *start == '-';
  const char* const first_digit = start + (negative ? 1 : 0);
  const char* at = first_digit;
  std::uint64_t digits = 0;
  for (; is_digit(*at); ++at) digits = digits * 10 + (*at - '0');
  if (at == first_digit) return nullptr;
  std::ptrdiff_t decimals = 0;
  if (*at == point) {
    const char* const first_decimal = ++at;
    for (; is_digit(*at); ++at) digits = digits * 10 + (*at - '0');
    decimals = at - first_decimal;
  }
  if (at - first_digit > kExactDigits || *at == 'e' || *at == 'E') {
    double long_value = 0;  // so that `value` can stay in a register
    at = parse_long_decimal(start, end, point, long_value);
    value = long_value;
    return at;
  }
  const auto whole = static_cast<std::int64_t>(digits);
  value = static_cast<double>(negative ? -whole : whole);
  if (decimals > 0) value /= kPowersOfTen[decimals];
  return at;
}

}  // namespace afscope
