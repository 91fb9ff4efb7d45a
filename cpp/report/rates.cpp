#include "report/rates.h"

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

namespace afscope {
namespace {

constexpr float kShortestPauseMs = 3000;

// A held rate is the mean of ten intervals less the two shortest and the two longest. A false beat makes two
// short ones and a missed beat one long one; unlike a median, it also reads bigeminy at its true rate.
constexpr std::size_t kHeldIntervals = 10;
constexpr std::size_t kTrimmed = 4;

double trimmed_mean_ms(std::span<const float> rr_ms) {
  float shortest = std::numeric_limits<float>::max();
  float second_shortest = shortest;
  float longest = 0;
  float second_longest = 0;
  double total = 0;
  for (const float rr : rr_ms) {
    total += rr;
    second_shortest = std::min(second_shortest, std::max(shortest, rr));
    shortest = std::min(shortest, rr);
    second_longest = std::max(second_longest, std::min(longest, rr));
    longest = std::max(longest, rr);
  }
  return (total - shortest - second_shortest - longest - second_longest) /
         static_cast<double>(rr_ms.size() - kTrimmed);
}

double median_ms(std::vector<float> rr_ms) {
  const auto middle = rr_ms.begin() + static_cast<std::ptrdiff_t>(rr_ms.size() / 2);
  std::nth_element(rr_ms.begin(), middle, rr_ms.end());
  return rr_ms.size() % 2 == 1 ? *middle : (*middle + *std::max_element(rr_ms.begin(), middle)) / 2;
}

}  // namespace

Rates rates_of(const Intervals& intervals) {
  Rates rates;
  if (intervals.size() == 0) return rates;
  const double median = median_ms(intervals.rr_ms);
  rates.median_bpm = 60000 / median;
  if (intervals.size() <= kTrimmed) return rates;

  const std::span<const float> rr_ms = intervals.rr_ms;
  const std::size_t width = std::min(kHeldIntervals, rr_ms.size());
  double shortest = median;
  double longest = median;
  for (std::size_t i = 0; i + width <= rr_ms.size(); ++i) {
    const double held = trimmed_mean_ms(rr_ms.subspan(i, width));
    shortest = std::min(shortest, held);
    longest = std::max(longest, held);
  }
  rates.lowest_bpm = 60000 / longest;
  rates.highest_bpm = 60000 / shortest;
  return rates;
}

std::vector<Span> pauses_of(const BeatTrack& track, const Intervals& intervals) {
  std::vector<Span> pauses;
  for (std::size_t i = 0; i < intervals.size(); ++i) {
    const std::size_t beat = intervals.end_beat[i];
    if (intervals.rr_ms[i] >= kShortestPauseMs)
      pauses.push_back({track.times_s[beat - 1], track.times_s[beat]});
  }
  return pauses;
}

}  // namespace afscope
