#include "beats/track.h"

#include <algorithm>

namespace afscope {
namespace {

// Longer than this without a beat, a list of intervals has lost contact far more often than a heart has
// stopped.
constexpr double kLongestIntervalS = 6;

}  // namespace

Intervals readable_intervals(const BeatTrack& track) {
  Intervals intervals;
  intervals.rr_ms.reserve(track.times_s.size());
  intervals.end_beat.reserve(track.times_s.size());
  auto next = track.unreadable.begin();
  for (std::size_t i = 1; i < track.times_s.size(); ++i) {
    const double from_s = track.times_s[i - 1];
    const double to_s = track.times_s[i];
    while (next != track.unreadable.end() && next->span.end_s <= from_s) ++next;
    if (to_s <= from_s || (next != track.unreadable.end() && next->span.start_s < to_s)) continue;
    intervals.rr_ms.push_back(static_cast<float>((to_s - from_s) * 1000));
    intervals.end_beat.push_back(static_cast<std::uint32_t>(i));
  }
  return intervals;
}

BeatTrack track_from_series(const BeatSeries& series) {
  BeatTrack track;
  track.duration_s = series.duration_s;
  track.times_s = series.times_s;
  track.optical = series.optical;

  std::vector<Span> gaps = series.gaps;
  double previous_s = 0;
  const auto reach = [&](double time_s) {
    if (time_s - previous_s > kLongestIntervalS) gaps.push_back({previous_s, time_s});
    previous_s = time_s;
  };
  for (const double time_s : series.times_s) reach(time_s);
  reach(series.duration_s);

  std::sort(gaps.begin(), gaps.end(), [](const Span& a, const Span& b) { return a.start_s < b.start_s; });
  for (const Span& gap : gaps) {
    if (!track.unreadable.empty() && gap.start_s <= track.unreadable.back().span.end_s) {
      track.unreadable.back().span.end_s = std::max(track.unreadable.back().span.end_s, gap.end_s);
    } else {
      track.unreadable.push_back({gap, Reason::kGap});
    }
  }
  return track;
}

}  // namespace afscope
