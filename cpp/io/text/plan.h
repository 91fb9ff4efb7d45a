#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "io/text/table.h"

namespace afscope {

enum class Holds { kSamples, kIntervals, kBeatTimes };

// Which columns of a table to read, and as what.
struct Plan {
  Holds holds = Holds::kSamples;
  std::vector<std::size_t> values;  // the leads, or the one column of intervals or beat times
  std::optional<std::size_t> clock;
};

// Notes what it assumes on the recording. Throws "column-unknown", "column-not-found" and "no-ecg".
Plan plan_table(const Table& table, const ReadOptions& options, Recording& recording);

void read_samples(Table table, const Plan& plan, const ReadRequest& request, Recording& recording);
void read_intervals(Table& table, const Plan& plan, const ReadRequest& request, Recording& recording);
void read_beat_times(Table& table, const Plan& plan, const ReadRequest& request, Recording& recording);

// Records a unit that the file does not state.
void assume_unit(Recording& recording, const std::string& unit, const std::string& reason,
                 std::vector<std::string> choices);

Warning skipped_rows_warning(std::size_t rows);

}  // namespace afscope
