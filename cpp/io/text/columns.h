#pragma once

#include <string_view>
#include <vector>

#include "io/text/separator.h"
#include "io/text/table.h"

// Fills in the columns of a table whose separator and first row are known.
namespace afscope {

using Cells = std::vector<std::string_view>;

// The cells of a line, without empty ones at its end. Throws "limit-exceeded".
Cells cells_of(std::string_view line, char separator);

CellType type_of(std::string_view cell);
bool is_known_name(std::string_view cell);

// Takes names and units from the lines above the first row.
void name_columns(Table& table, Lines above);

// Takes each column's first values. Reads other chunks, so views into the first end here.
void sample_columns(Table& table, std::string_view rows);

}  // namespace afscope
