#include "io/intervals.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "io/gapped_signal.h"
#include "io/limits.h"
#include "io/reader.h"
#include "io/robust.h"

namespace afscope {
namespace {

constexpr double kShortestGapS = 0.2;  // less than any dropped beat, more than any rounding
constexpr std::size_t kRowsBehind = 40;
constexpr std::size_t kRowsAhead = 30;  // time for a stalled radio link to catch up
constexpr std::size_t kRowsJudged = 5000;

// By how much each step of the stamps exceeds the interval that it should equal.
std::vector<double> excesses(const IntervalList& list, bool stamps_mark_starts) {
  std::vector<double> excess;
  for (std::size_t i = 1; i < std::min(list.rr_s.size(), kRowsJudged); ++i) {
    const double value =
        list.stamps_s[i] - list.stamps_s[i - 1] - std::abs(list.rr_s[stamps_mark_starts ? i - 1 : i]);
    if (std::isfinite(value)) excess.push_back(value);
  }
  return excess;
}

// The resolution of stamps that are whole seconds or whole minutes, or 0.
double coarse_tick_s(const std::vector<double>& stamps_s) {
  const std::vector<double> steps =
      steps_of(std::span(stamps_s).first(std::min(stamps_s.size(), kRowsJudged)));
  for (const double tick_s : {60.0, 1.0}) {
    if (share_of(steps, [&](double step) { return std::abs(std::remainder(step, tick_s)) > 1e-4; }) == 0)
      return tick_s;
  }
  return 0;
}

// The time missing before each interval. A stamp can come late but never early, so beats are missing only
// where the least lag of the stamps behind the summed intervals rises and stays up.
std::vector<double> missing_before(const IntervalList& list, Recording& recording) {
  const auto fit = [](const std::vector<double>& excess) {
    return share_of(excess, [](double value) { return std::abs(value) < 0.003; });
  };
  const bool marks_starts = fit(excesses(list, true)) > std::max(0.5, fit(excesses(list, false)));
  // A gap only ever makes a step too long, so steps that are too short show whether the stamps jitter.
  const std::vector<double> excess_s = excesses(list, marks_starts);
  double jitter_s = -quantile_of(excess_s, 0.05);
  if (jitter_s > kShortestGapS) jitter_s = std::max(jitter_s, quantile_of(excess_s, 0.9));
  const double tolerance_s = std::max({kShortestGapS, 1.2 * coarse_tick_s(list.stamps_s), 1.5 * jitter_s});

  const std::size_t count = list.rr_s.size();
  std::vector<double> lag_s(count);
  double summed_s = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const double lag = list.stamps_s[i] - summed_s - (marks_starts ? 0 : std::abs(list.rr_s[i]));
    lag_s[i] = std::isfinite(lag) ? lag : i > 0 ? lag_s[i - 1] : HUGE_VAL;
    summed_s += std::abs(list.rr_s[i]);
  }

  constexpr double kClockChangeS = 10;
  std::vector<double> missing_s(count);
  std::size_t clock_jumps = 0;
  for (std::size_t i = 1, run_start = 0; i < count; ++i) {
    const double step_s = lag_s[i] - lag_s[i - 1];
    if (!std::isfinite(step_s)) run_start = i;  // before the first readable stamp
    if (!std::isfinite(step_s) || std::abs(step_s) <= tolerance_s / 2) continue;
    // Not quite the least lag: an app that dates a packet's beats backward can put a few too early.
    const auto behind =
        lag_s.begin() + static_cast<std::ptrdiff_t>(std::max(run_start, i - std::min(i, kRowsBehind)));
    const double before_s = quantile_of({behind, lag_s.begin() + static_cast<std::ptrdiff_t>(i)}, 0.25);
    const double rise_s =
        *std::min_element(lag_s.data() + i, lag_s.data() + std::min(i + kRowsAhead, count)) - before_s;
    const bool jumps_back = lag_s[i] - before_s < -std::max(kClockChangeS, 2 * tolerance_s);
    if (jumps_back && i + 1 < count && lag_s[i + 1] - before_s > -tolerance_s) {
      lag_s[i] = lag_s[i - 1];  // one bad stamp
    } else if (jumps_back || rise_s > limits::kMaxDurationS) {
      ++clock_jumps;
      run_start = i;
    } else if (step_s > 0 && rise_s > tolerance_s) {
      missing_s[i] = rise_s;
      run_start = i;
    }
  }
  if (clock_jumps > 0) recording.warnings.push_back(clock_jump_warning(clock_jumps));
  return missing_s;
}

// A lost interval becomes a dropout of the usual length.
void fill_lost_intervals(std::vector<double>& rr_s, Recording& recording) {
  const auto lost = std::count_if(rr_s.begin(), rr_s.end(), [](double s) { return std::isnan(s); });
  if (lost == 0) return;
  std::vector<double> known = rr_s;
  std::erase_if(known, [](double s) { return !(s > 0); });
  std::replace_if(
      rr_s.begin(), rr_s.end(), [](double s) { return std::isnan(s); }, -median_of(known));
  recording.warnings.push_back(
      {"values-missing", "Intervals without a readable value: " + std::to_string(lost) +
                             ". Each counts as a gap of the usual length."});
}

}  // namespace

void IntervalList::add(double interval_s) {
  if (rr_s.size() == limits::kMaxBeats) refuse_over_limit("beats", limits::kMaxBeats);
  rr_s.push_back(interval_s);
}

void set_beats(Recording& recording, IntervalList list) {
  if (std::none_of(list.rr_s.begin(), list.rr_s.end(), [](double s) { return s > 0; })) {
    throw Error("no-intervals",
                "The file holds no RR intervals. Check that the sensor was worn, and export again.");
  }
  fill_lost_intervals(list.rr_s, recording);
  const std::vector<double> missing_s =
      list.stamps_s.empty() ? std::vector<double>() : missing_before(list, recording);

  BeatSeries& beats = recording.beats;
  beats.times_s.reserve(list.rr_s.size() + 1);
  double now_s = 0;
  const auto skip = [&](double length_s) {
    if (beats.gaps.empty() || beats.gaps.back().end_s < now_s) beats.gaps.push_back({now_s, now_s});
    beats.gaps.back().end_s = now_s += length_s;
  };
  const auto beat = [&] {
    if (beats.times_s.empty() || beats.times_s.back() < now_s) beats.times_s.push_back(now_s);
  };
  for (std::size_t i = 0; i < list.rr_s.size(); ++i) {
    if (!missing_s.empty() && missing_s[i] > 0) skip(missing_s[i]);
    beat();
    if (list.rr_s[i] < 0) {
      skip(-list.rr_s[i]);
    } else {
      now_s += list.rr_s[i];
    }
    beat();
  }
  beats.duration_s = now_s;
}

}  // namespace afscope
