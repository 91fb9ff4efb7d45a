#include "io/text/decimal.h"

#include <fast_float/fast_float.h>

#include <cmath>

namespace afscope {

const char* parse_long_decimal(const char* start, const char* end, char point, double& value) {
  const fast_float::parse_options options(fast_float::chars_format::general, point);
  const auto result = fast_float::from_chars_advanced(start, end, value, options);
  return result.ec == std::errc() && std::isfinite(value) ? result.ptr : nullptr;
}

}  // namespace afscope
