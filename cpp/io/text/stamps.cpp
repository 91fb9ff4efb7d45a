#include "io/text/stamps.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "io/strings.h"

namespace afscope {
namespace {

constexpr std::size_t kLongestStamp = 64;

std::size_t digits_at_start(std::string_view text) {
  return std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
}

// Takes up to nine digits off the front of `text`.
int take_integer(std::string_view& text) {
  const std::size_t count = std::min<std::size_t>(digits_at_start(text), 9);
  int value = 0;
  for (const char digit : text.substr(0, count)) value = value * 10 + (digit - '0');
  text.remove_prefix(count);
  return value;
}

bool take_mark(std::string_view& text, std::string_view marks) {
  if (text.size() < 2 || marks.find(text[0]) == marks.npos || !is_digit(text[1])) return false;
  text.remove_prefix(1);
  return true;
}

// "45", "45.762", "45,762" or "45:762".
double take_seconds(std::string_view& text) {
  double seconds = take_integer(text);
  if (!take_mark(text, ".,:")) return seconds;
  double fraction = 0;
  double scale = 1;
  for (; !text.empty() && is_digit(text[0]); text.remove_prefix(1)) {
    fraction = fraction * 10 + (text[0] - '0');
    scale *= 10;
  }
  return seconds + fraction / scale;
}

// English, German, French, Spanish, Italian, Portuguese and Dutch, by how the names begin.
int month_named(const std::string& word) {
  const Words names[] = {{"jan", "ene", "gen"},
                         {"feb", "fév", "fev"},
                         {"mar", "mär", "mrz", "maa", "mrt"},
                         {"apr", "avr", "abr"},
                         {"may", "mai", "mag", "mei"},
                         {"jun", "juin", "giu"},
                         {"jul", "juil", "lug"},
                         {"aug", "aoû", "ago"},
                         {"sep", "set"},
                         {"oct", "okt", "ott", "out"},
                         {"nov"},
                         {"dec", "dez", "déc", "dic"}};
  for (int month = 0; month < 12; ++month) {
    for (const std::string_view name : names[month]) {
      if (word.starts_with(name)) return month + 1;
    }
  }
  return 0;
}

// False if the text has numbers that make no date, or words and no date.
bool parse_date(std::string_view text, Stamp& stamp) {
  std::vector<int> numbers;
  int month = 0;
  bool year_first = false;
  const auto words = words_of(text);
  for (const std::string& word : words) {
    std::string_view digits = word;
    if (!is_digit(word[0])) {
      if (const int named = month_named(word)) month = named;
    } else if (word.size() == 8 && numbers.empty()) {
      const int packed = take_integer(digits);
      numbers = {packed / 10000, packed / 100 % 100, packed % 100};
      year_first = true;
    } else {
      year_first = year_first || (numbers.empty() && word.size() == 4);
      numbers.push_back(take_integer(digits));
    }
    if (is_one_of(word, {"utc", "gmt", "z"})) stamp.zone_minutes = stamp.zone_minutes.value_or(0);
  }
  if (numbers.empty()) return words.size() <= (stamp.zone_minutes ? 1U : 0U);

  Date date;
  Date month_first;
  if (month != 0 && numbers.size() == 2) {
    date = {full_year(numbers[year_first ? 0 : 1]), month, numbers[year_first ? 1 : 0]};
  } else if (numbers.size() == 3 && year_first) {
    date = {numbers[0], numbers[1], numbers[2]};
  } else if (numbers.size() == 3) {
    date = {full_year(numbers[2]), numbers[1], numbers[0]};
    // Nobody writes the month first with points.
    if (!contains(text, ".") && date.day != date.month) month_first = {date.year, date.day, date.month};
  }
  if (date.valid()) stamp.date = date;
  if (month_first.valid()) (stamp.date ? stamp.other_date : stamp.date) = month_first;
  return stamp.date.has_value();
}

// Reads the clock time that opens `text`, with its AM or PM and its zone, and leaves the rest.
bool take_clock(std::string_view& text, Stamp& stamp) {
  int hours = take_integer(text);
  if (!take_mark(text, ":")) return false;
  int minutes = take_integer(text);
  double seconds = 0;
  if (take_mark(text, ":")) {
    seconds = take_seconds(text);
  } else if (text.starts_with('.') || text.starts_with(',')) {
    seconds = minutes + take_seconds(text);
    minutes = hours;
    hours = 0;
    stamp.has_hours = false;
  }
  if ((stamp.has_hours && minutes > 59) || seconds >= 61) return false;

  if (text.starts_with("\u202F")) text.remove_prefix(3);
  text = trim(text);
  if (const std::string half = lower(text.substr(0, 2)); half == "am" || half == "pm") {
    hours = hours % 12 + (half == "pm" ? 12 : 0);
    text = trim(text.substr(2));
  }
  if (text.starts_with("GMT+") || text.starts_with("GMT-") || text.starts_with("UTC+") ||
      text.starts_with("UTC-")) {
    text.remove_prefix(3);
  }
  if (const bool west = text.starts_with('-'); take_mark(text, "+-")) {
    const bool packed = digits_at_start(text) > 2;
    const int first = take_integer(text) % 10000;
    int zone = packed ? first / 100 * 60 + first % 100 : first * 60;
    if (take_mark(text, ":")) zone += take_integer(text) % 100;
    if (zone <= 14 * 60) stamp.zone_minutes = west ? -zone : zone;
  }
  stamp.clock_s = hours * 3600.0 + minutes * 60.0 + seconds;
  return true;
}

// What pandas and Python write before the clock time of a duration: "0 days " or "1 day, ".
std::optional<double> days_of_duration(std::string_view text) {
  if (digits_at_start(text) == 0) return std::nullopt;
  const double days = take_integer(text);
  return is_one_of(trim(text), {"days", "days,", "day", "day,"}) ? std::optional(days) : std::nullopt;
}

}  // namespace

std::optional<std::string> Stamp::iso() const {
  if (!date || other_date || !clock_s) return std::nullopt;
  return iso_time(*date, *clock_s, zone_minutes);
}

std::optional<Stamp> parse_stamp(std::string_view text) {
  if (text.size() > kLongestStamp) return std::nullopt;
  Stamp stamp;
  const std::size_t colon = text.find(':');
  if (colon == text.npos) {
    if (!parse_date(text, stamp) || !stamp.date) return std::nullopt;
    return stamp;
  }
  std::size_t start = colon;
  while (start > 0 && is_digit(text[start - 1])) --start;
  std::string_view rest = text.substr(start);
  if (start == colon || !take_clock(rest, stamp)) return std::nullopt;
  if (const auto days = days_of_duration(text.substr(0, start)); days && rest.empty()) {
    stamp.clock_s = stamp.clock_s.value_or(0) + *days * kSecondsPerDay;
    return stamp;
  }
  if (!parse_date(std::string(text.substr(0, start)) + ' ' + std::string(rest), stamp)) return std::nullopt;
  return stamp;
}

std::optional<std::string> stamp_to_iso(std::string_view text) {
  const auto stamp = parse_stamp(text);
  return stamp ? stamp->iso() : std::nullopt;
}

// Of the readings that two dates allow, the one with the fewest days between them.
double StampClock::elapsed_days(const Stamp& stamp) const {
  double fewest = HUGE_VAL;
  for (const auto& from : {previous_.date, previous_.other_date}) {
    for (const auto& to : {stamp.date, stamp.other_date}) {
      if (!from || !to) continue;
      const auto days = static_cast<double>(to->days_since_1970() - from->days_since_1970());
      if (std::abs(days) < std::abs(fewest)) fewest = days;
    }
  }
  return fewest;
}

std::optional<double> StampClock::seconds(std::string_view text) {
  if (!before_seconds_.empty() && text.size() <= kLongestStamp && text.starts_with(before_seconds_)) {
    std::string_view rest = text.substr(before_seconds_.size());
    const bool has_digits = digits_at_start(rest) == 2;
    const double seconds = take_seconds(rest);
    if (has_digits && rest == after_seconds_) return minute_s_ + seconds;
  }

  const auto stamp = parse_stamp(text);
  if (!stamp || !stamp->clock_s) return std::nullopt;
  if (stamp->date && previous_.date) {
    carried_s_ += elapsed_days(*stamp) * kSecondsPerDay;
  } else if (previous_.clock_s) {
    const double turn_s = stamp->has_hours ? kSecondsPerDay : 3600;
    if (*stamp->clock_s < *previous_.clock_s - turn_s / 2) carried_s_ += turn_s;
  }
  previous_ = *stamp;
  const double result = carried_s_ + *stamp->clock_s - 60.0 * stamp->zone_minutes.value_or(0);

  before_seconds_.clear();
  const std::size_t first_colon = text.find(':');
  const std::size_t colon = stamp->has_hours ? first_colon + 3 : first_colon;
  if (colon < text.size() && text[colon] == ':') {
    std::string_view rest = text.substr(colon + 1);
    minute_s_ = result - take_seconds(rest);
    before_seconds_ = text.substr(0, colon + 1);
    after_seconds_ = rest;
  }
  return result;
}

}  // namespace afscope
