#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "io/text/cells.h"
#include "io/text/stamps.h"
#include "io/text/table.h"

// What the readers of intervals and of beat times share.
namespace afscope {

template <typename OnRow>
void for_each_row(Table& table, const Progress& progress, OnRow on_row) {
  for (std::uint64_t offset = 0; offset < table.chunks.size();) {
    const TextChunks::Chunk chunk = table.rows(offset);
    for (CellCursor cursor(chunk.text, table.separator); cursor.next_row();) on_row(cursor);
    offset = chunk.next;
    progress(static_cast<double>(offset) / static_cast<double>(table.chunks.size()));
  }
}

inline std::optional<std::size_t> column_named(const Table& table, Words names) {
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (is_one_of(lower(table.columns[i].name), names)) return i;
  }
  return std::nullopt;
}

inline std::optional<double> time_in(CellCursor& cursor, const Column& column, StampClock& clock) {
  return column.type == CellType::kStamp ? clock.seconds(cursor.cell()) : cursor.number(column.mark);
}

inline std::optional<double> users_unit_s(const ReadOptions& options) {
  if (!options.unit) return std::nullopt;
  if (const auto unit_s = seconds_per(*options.unit)) return unit_s;
  throw Error("unit-invalid", quote(*options.unit) + " is no unit of intervals. Choose s, ms or 1/1024s.");
}

}  // namespace afscope
