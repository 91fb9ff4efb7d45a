#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace afscope {

using Lines = std::span<const std::string_view>;

// The lines to judge a table by: some way down, past titles and headers.
Lines body_of(Lines lines);

// What parts the cells of these lines: a character, kSpaces or kNoSeparator.
char find_separator(Lines lines);

// The separator, if `text` ends in a single line that lists many numbers.
std::optional<char> find_list_separator(std::string_view text);

}  // namespace afscope
