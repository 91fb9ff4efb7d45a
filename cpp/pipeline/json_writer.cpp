#include "pipeline/json_writer.h"

#include <cmath>
#include <cstdint>

namespace afscope {

void JsonWriter::begin(std::string_view start) {
  if (!json_.empty() && json_.back() != '{' && json_.back() != '[' && json_.back() != ':') json_ += ',';
  json_ += start;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  text(name);
  json_ += ':';
  return *this;
}

void JsonWriter::text(std::optional<std::string_view> value) {
  if (!value) return begin("null");
  begin("\"");
  for (const char c : *value) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x20) {
      json_ += "\\u00";
      json_ += "01"[byte >> 4];
      json_ += "0123456789abcdef"[byte & 15];
      continue;
    }
    if (c == '"' || c == '\\') json_ += '\\';
    json_ += c;
  }
  json_ += '"';
}

void JsonWriter::number(std::optional<double> value, int decimals) {
  constexpr double kLargestExact = 0x1p53;
  std::int64_t scale = 1;
  for (int i = 0; i < decimals; ++i) scale *= 10;
  const double scaled = std::round(value.value_or(NAN) * static_cast<double>(scale));
  if (!(std::abs(scaled) < kLargestExact)) return begin("null");

  const auto digits = static_cast<std::int64_t>(std::abs(scaled));
  begin(scaled < 0 ? "-" : "");
  json_ += std::to_string(digits / scale);
  if (digits % scale == 0) return;
  json_ += '.';
  json_.append(std::to_string(scale + digits % scale), 1);
  while (json_.back() == '0') json_.pop_back();
}

void JsonWriter::boolean(bool value) { begin(value ? "true" : "false"); }

}  // namespace afscope
