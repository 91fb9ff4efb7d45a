#include "io/strings.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace afscope {
namespace {

char lower_char(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

bool is_utf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto first = static_cast<std::uint8_t>(text[i++]);
    if (first < 0x80) continue;
    if (first < 0xC2 || first > 0xF4) return false;
    for (int more = 1 + (first >= 0xE0) + (first >= 0xF0); more > 0; --more) {
      if (i == text.size() || (text[i++] & 0xC0) != 0x80) return false;
    }
  }
  return true;
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  const auto blank = [](char c) { return static_cast<std::uint8_t>(c) <= ' '; };
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    while (!text.empty() && blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && blank(text.back())) text.remove_suffix(1);
    if (text.starts_with(kNoBreakSpace)) text.remove_prefix(kNoBreakSpace.size());
    if (text.ends_with(kNoBreakSpace)) text.remove_suffix(kNoBreakSpace.size());
  }
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), lower_char);
  return result;
}

bool same_name(std::string_view a, std::string_view b) { return lower(trim(a)) == lower(trim(b)); }

bool contains(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

bool contains_any(std::string_view text, Words parts) {
  return std::any_of(parts.begin(), parts.end(), [&](auto part) { return contains(text, part); });
}

bool is_one_of(std::string_view word, Words words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::vector<std::string_view> tokens(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> found;
  for (std::size_t at = text.find_first_not_of(separators); at != text.npos;) {
    const std::size_t end = text.find_first_of(separators, at);
    found.push_back(text.substr(at, end - at));
    at = text.find_first_not_of(separators, end);
  }
  return found;
}

std::vector<std::string> words_of(std::string_view name) {
  enum Class { kBreak, kLetter, kDigit };
  std::vector<std::string> words;
  Class previous = kBreak;
  for (const char c : name) {
    Class current = is_letter(c) || static_cast<std::uint8_t>(c) >= 0x80 ? kLetter : kBreak;
    if (is_digit(c)) current = kDigit;
    if (current != kBreak && current != previous) words.emplace_back();
    if (current != kBreak) words.back() += lower_char(c);
    previous = current;
  }
  return words;
}

std::string squeezed(std::string_view name) {
  std::string joined;
  for (const std::string& word : words_of(name)) joined += word;
  return joined;
}

bool has_word(const std::vector<std::string>& words, Words wanted) {
  return std::any_of(words.begin(), words.end(), [&](const auto& word) { return is_one_of(word, wanted); });
}

std::optional<double> to_number(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  if (text.empty()) return std::nullopt;
  double value = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<std::int64_t> to_integer(std::string_view text) {
  constexpr double kLargestExact = 9007199254740992.0;
  const auto value = to_number(text);
  if (!value || *value != std::floor(*value) || std::abs(*value) > kLargestExact) return std::nullopt;
  return static_cast<std::int64_t>(*value);
}

void append_utf8(std::string& text, std::uint32_t code_point) {
  constexpr std::uint8_t kLeadBits[] = {0x00, 0xC0, 0xE0, 0xF0};
  int more = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
  text += static_cast<char>(kLeadBits[more] | code_point >> (6 * more));
  while (more-- > 0) text += static_cast<char>(0x80 | (code_point >> (6 * more) & 0x3F));
}

std::string printable(std::string_view text) {
  constexpr char16_t kWindows1252From80[] = u"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
  const bool utf8 = is_utf8(text);
  std::string result;
  for (const char c : text) {
    const auto byte = static_cast<std::uint8_t>(c);
    if (byte < ' ' || byte == 0x7F) {
      result += ' ';
    } else if (utf8 || byte < 0x80) {
      result += c;
    } else {
      append_utf8(result, byte < 0xA0 ? kWindows1252From80[byte - 0x80] : byte);
    }
  }
  return std::string(trim(result));
}

std::string show(double number) {
  char text[32];
  std::snprintf(text, sizeof text, "%.6g", number);
  return text;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  std::string shown = printable(text.substr(0, 64 * kLongest));
  if (shown.size() > kLongest) {
    std::size_t end = kLongest;
    while (end > 0 && (shown[end] & 0xC0) == 0x80) --end;
    shown = shown.substr(0, end) + "…";
  }
  return '"' + shown + '"';
}

std::string quote_all(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 16;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), kMostNamed); ++i) {
    list += (i > 0 ? ", " : "") + quote(names[i]);
  }
  if (names.size() > kMostNamed) list += " and " + std::to_string(names.size() - kMostNamed) + " more";
  return list;
}

std::optional<std::size_t> find_choice(const std::vector<std::string>& names, std::string_view choice) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (same_name(names[i], choice)) return i;
  }
  const auto index = to_integer(choice);
  if (!index || *index < 0 || *index >= static_cast<std::int64_t>(names.size())) return std::nullopt;
  return static_cast<std::size_t>(*index);
}

}  // namespace afscope
