#include "train/scoring/beat_match.h"

#include <cmath>
#include <vector>

namespace afscope::train {
namespace {

constexpr double kMatchWindowS = 0.15;

std::vector<double> outside(std::span<const double> times_s, std::span<const Span> spans) {
  std::vector<double> kept(times_s.begin(), times_s.end());
  for (const Span& span : spans) {
    std::erase_if(kept, [&](double time_s) { return time_s >= span.start_s && time_s <= span.end_s; });
  }
  return kept;
}

}  // namespace

// Pairing the earliest beats first gives the most pairs.
Confusion match_beats(std::span<const double> reference_s, std::span<const double> detected_s,
                      std::span<const Span> left_out) {
  const std::vector<double> truth = outside(reference_s, left_out);
  const std::vector<double> found = outside(detected_s, left_out);
  std::size_t pairs = 0;
  for (std::size_t t = 0, f = 0; t < truth.size() && f < found.size();) {
    const double lead_s = truth[t] - found[f];
    pairs += std::abs(lead_s) <= kMatchWindowS ? 1 : 0;
    t += lead_s <= kMatchWindowS ? 1 : 0;
    f += lead_s >= -kMatchWindowS ? 1 : 0;
  }
  return {.tp = pairs, .fp = found.size() - pairs, .fn = truth.size() - pairs};
}

}  // namespace afscope::train
