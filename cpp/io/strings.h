#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Small text helpers for headers and messages. Case is ASCII case.
namespace afscope {

using Words = std::initializer_list<std::string_view>;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool is_line_end(char c) { return c == '\n' || c == '\r'; }

// Drops white space, no-break spaces and NULs from both ends.
std::string_view trim(std::string_view text);
std::string lower(std::string_view text);
bool same_name(std::string_view a, std::string_view b);
bool contains(std::string_view text, std::string_view part);
bool contains_any(std::string_view text, Words parts);
bool is_one_of(std::string_view word, Words words);

// Runs of characters other than `separators`; never empty ones.
std::vector<std::string_view> tokens(std::string_view text, std::string_view separators);
// The runs of letters and of digits in a name, in lower case: "ECG_ch1" gives ecg, ch and 1.
std::vector<std::string> words_of(std::string_view name);
// The words of a name run together: "Wear Position" and "wear_position" give the same.
std::string squeezed(std::string_view name);
bool has_word(const std::vector<std::string>& words, Words wanted);

// The whole of `text` as a finite number with a decimal point.
std::optional<double> to_number(std::string_view text);
std::optional<std::int64_t> to_integer(std::string_view text);

// Valid UTF-8 without control characters. Text that is not UTF-8 is read as Windows-1252.
std::string printable(std::string_view text);
void append_utf8(std::string& text, std::uint32_t code_point);

// For messages: up to six digits; a file's text, shortened and in quotes; a short list of such.
std::string show(double number);
std::string quote(std::string_view text);
std::string quote_all(const std::vector<std::string>& names);

// The position of a name in `names`, or the index that `choice` spells.
std::optional<std::size_t> find_choice(const std::vector<std::string>& names, std::string_view choice);

}  // namespace afscope
