#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/calendar.h"

// Dates and clock times in whatever spelling.
namespace afscope {

struct Stamp {
  std::optional<Date> date;
  std::optional<Date> other_date;  // the month-first reading of "03/04/2023"
  std::optional<double> clock_s;   // since midnight, or elapsed
  bool has_hours = true;           // false for "12:34.5"
  std::optional<int> zone_minutes;

  // Nothing without a date and a time, or where the date can be read in two ways.
  std::optional<std::string> iso() const;
};

std::optional<Stamp> parse_stamp(std::string_view text);

// The same as ISO 8601, if the text is such a stamp.
std::optional<std::string> stamp_to_iso(std::string_view text);

// Turns a column of stamps into seconds that run on over midnight.
class StampClock {
 public:
  std::optional<double> seconds(std::string_view text);

 private:
  double elapsed_days(const Stamp& stamp) const;

  Stamp previous_;
  double carried_s_ = 0;
  // Most stamps differ from the one before only in their seconds.
  std::string before_seconds_;
  std::string after_seconds_;
  double minute_s_ = 0;
};

}  // namespace afscope
