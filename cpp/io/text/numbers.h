#pragma once

#include <optional>
#include <span>
#include <string_view>

// Numbers as people and spreadsheets write them.
namespace afscope {

// The other mark, where there is one, groups thousands.
enum class DecimalMark { kPoint, kComma, kEither };

// Takes "1,234.5", "1 234,5", "−3", "(3)", "3-", "8.1E+02" and "812 ms". Gives NaN for a cell that says that
// its value is missing ("", "NaN", "n/a", "#DIV/0!"), and nothing for any other text.
std::optional<double> read_number(std::string_view cell, DecimalMark mark = DecimalMark::kEither);

// The unit typed after a number, such as the "ms" of "812 ms".
std::string_view unit_after_number(std::string_view cell);

// Which mark the cells of one column use.
DecimalMark find_decimal_mark(std::span<const std::string_view> cells);

// Seconds in one `unit`, if it is a unit of time.
std::optional<double> seconds_per(std::string_view unit);

}  // namespace afscope
