// Beat times in a table. Labels beside them tell which rows are beats, and go no further.
#include <algorithm>
#include <cmath>

#include "io/gapped_signal.h"
#include "io/limits.h"
#include "io/robust.h"
#include "io/text/content.h"
#include "io/text/plan.h"
#include "io/text/rows.h"

namespace afscope {
namespace {

// Whole numbers may be times or the numbers of samples: they need a name, a unit or a rate that says which.
double beat_time_unit_s(const Table& table, const Column& column, const ReadOptions& options,
                        Recording& recording) {
  if (const auto unit_s = users_unit_s(options)) return *unit_s;
  if (column.type == CellType::kStamp) return 1;
  if (const auto unit_s = seconds_per(column.unit)) return *unit_s;
  if (const auto unit_s = unix_time_unit_s(column.sample)) return *unit_s;
  const bool could_be_samples = all_whole(column.sample);
  if (const auto rate_hz = options.rate_hz ? options.rate_hz : table.rate_hz; rate_hz && could_be_samples) {
    recording.beats.rate_hz = *rate_hz;
    return 1 / *rate_hz;
  }
  if (could_be_samples && (column.role != Role::kTime || contains(lower(column.name), "sample"))) {
    throw Error("rate-unknown",
                "The column " + quote(column.name) +
                    " holds rising whole numbers: the sample numbers of beats, "
                    "or their times. Give the sample rate in Hz or, if they are times, the unit (ms).");
  }
  const auto unit = interval_unit(steps_of(column.sample));
  if (!unit) {
    throw Error("unit-unknown", "The column " + quote(column.name) +
                                    " rises, but not as beat times in seconds or "
                                    "milliseconds do. Give its unit, or export the ECG or the RR intervals.");
  }
  assume_unit(recording, *unit,
              "The file states no unit. By their spacing, the beat times were read as " + *unit + ".",
              {"s", "ms"});
  return seconds_per(*unit).value_or(1);
}

// Lists of annotations also have rows for changes of rhythm or of signal quality.
bool marks_no_beat(std::string_view type) {
  return type.empty() || is_one_of(type, {"+", "~", "|", "\"", "[", "]", "!", "x", "(", ")"});
}

}  // namespace

void read_beat_times(Table& table, const Plan& plan, const ReadRequest& request, Recording& recording) {
  const std::size_t times_at = plan.values[0];
  const Column& column = table.columns[times_at];
  const double unit_s = beat_time_unit_s(table, column, request.options, recording);
  auto type_at = column_named(table, {"type", "symbol", "beat_type", "beat type", "beattype"});
  if (type_at && table.columns[*type_at].type != CellType::kWord) type_at.reset();

  std::vector<double>& times_s = recording.beats.times_s;
  StampClock clock;
  double shift_s = 0;
  std::size_t clock_jumps = 0;
  for_each_row(table, request.progress, [&](CellCursor& cursor) {
    std::optional<double> time;
    for (std::size_t i = 0; i <= std::max(times_at, type_at.value_or(0)); ++i) {
      if (i == times_at) {
        time = time_in(cursor, column, clock);
      } else if (const std::string_view cell = cursor.cell(); i == type_at && marks_no_beat(cell)) {
        return;
      }
    }
    if (!time || !std::isfinite(*time * unit_s)) return;
    const double time_s = *time * unit_s;
    // Times from the start of a recording keep their meaning; those of a wall clock start at the first beat.
    const bool is_wall_clock = time_s < 0 || time_s > (column.type == CellType::kStamp ? 60 : kSecondsPerDay);
    if (times_s.empty() && is_wall_clock) shift_s = -time_s;
    if (const double step_s = times_s.empty() ? 1 : time_s + shift_s - times_s.back(); step_s < -1) {
      constexpr double kSeamS = 1;
      ++clock_jumps;
      shift_s += kSeamS - step_s;
      recording.beats.gaps.push_back({times_s.back(), times_s.back() + kSeamS});
    }
    if (!times_s.empty() && time_s + shift_s <= times_s.back()) return;
    if (times_s.size() == limits::kMaxBeats) refuse_over_limit("beats", limits::kMaxBeats);
    times_s.push_back(time_s + shift_s);
  });
  if (clock_jumps > 0) recording.warnings.push_back(clock_jump_warning(clock_jumps));

  const std::vector<double> steps_s =
      steps_of(std::span(times_s).first(std::min<std::size_t>(times_s.size(), 2000)));
  const bool whole_seconds = steps_s.size() > 2 && all_whole(steps_s);
  if (!request.options.kind && (whole_seconds || (!steps_s.empty() && interval_unit(steps_s) != "s"))) {
    throw Error("no-ecg", "The file holds times in " + quote(column.name) +
                              ", but they are not spaced like heartbeats, "
                              "and no column holds an ECG or RR intervals. Export one of those.");
  }
  if (!request.options.kind) {
    recording.assumptions.push_back(
        {"kind",
         "rr",
         "The values rise by about one heartbeat each, so they were read as beat times.",
         {"ecg", "rr"}});
  }
}

}  // namespace afscope
