#include "methods/fused/smoothing.h"

#include <algorithm>
#include <cmath>

#include "dsp/simd.h"
#include "dsp/squash.h"

namespace afscope::fused {
namespace {

// Neighbouring frames share most of their evidence, so no single one may count as a certainty.
constexpr float kSurest = 4;
// By cross-validation over training patients: lower gives false brief runs, higher loses true ones.
constexpr float kSwitchCost = 6;
constexpr std::size_t kEdgeReach = 10;  // intervals

// The border near `at`, within [low, high], that leaves most evidence on the AF side. `sign` is +1 if AF
// follows.
std::size_t place_edge(std::span<const float> log_odds, std::size_t at, std::size_t low, std::size_t high,
                       float sign) {
  low = std::max(low, at - std::min(at, kEdgeReach));
  high = std::min(high, at + kEdgeReach);
  // Only the turn matters: the level is the frames' business, which may have heard the waveform too.
  float level = 0;
  for (std::size_t i = low; i < high; ++i) level += log_odds[i];
  level = log_odds[low] * log_odds[high - 1] < 0 ? 0 : level / static_cast<float>(high - low);
  std::size_t best = at;
  float gain = 0;
  float best_gain = 0;
  for (std::size_t i = low; i < high; ++i) {
    gain -= sign * (log_odds[i] - level);
    if (gain > best_gain && i + 1 < high) {
      best_gain = gain;
      best = i + 1;
    }
  }
  return best;
}

}  // namespace

std::vector<Run> best_runs(std::span<const float> log_odds, float switch_cost) {
  // With two states, all that the forward pass needs is by how much the best path into AF leads the other.
  std::vector<float> lead(log_odds.size());
  float carried = 0;
  for (std::size_t f = 0; f < lead.size(); ++f) {
    lead[f] = carried + log_odds[f];
    carried = std::clamp(lead[f], -switch_cost, switch_cost);
  }
  std::vector<Run> runs;
  bool af = carried > 0;
  for (std::size_t f = lead.size(); f-- > 0;) {
    af = af ? lead[f] >= -switch_cost : lead[f] > switch_cost;
    if (!af) continue;
    if (runs.empty() || runs.back().first != f + 1) runs.push_back({f, f + 1});
    runs.back().first = f;
  }
  std::reverse(runs.begin(), runs.end());
  return runs;
}

std::vector<Run> find_runs(const RhythmEvidence& evidence) {
  std::vector<float> tempered = evidence.frame_log_odds;
  for (float& value : tempered) value = std::clamp(value, -kSurest, kSurest);
  std::vector<Run> runs = best_runs(tempered, kSwitchCost);
  const std::size_t count = evidence.interval_log_odds.size();
  for (Run& run : runs) run = {run.first * kFrame, std::min(run.last * kFrame, count)};
  for (std::size_t r = 0; r < runs.size(); ++r) {
    Run& run = runs[r];
    if (run.first > 0)
      run.first =
          place_edge(evidence.interval_log_odds, run.first, r > 0 ? runs[r - 1].last : 0, run.last, 1);
    if (run.last < count) {
      run.last = place_edge(evidence.interval_log_odds, run.last, run.first,
                            r + 1 < runs.size() ? runs[r + 1].first : count, -1);
    }
  }
  return runs;
}

std::array<float, kRunFeatures> describe_run(const RhythmEvidence& evidence, Run run) {
  constexpr float kLongEnough = 1000;  // intervals; more adds no certainty
  float total = 0;
  float strongest = -kSurest;
  for (std::size_t i = run.first; i < run.last; ++i) {
    const float log_odds = std::clamp(evidence.frame_log_odds[i / kFrame], -kSurest, 1.5F * kSurest);
    total += log_odds;
    strongest = std::max(strongest, log_odds);
  }
  const auto length = static_cast<float>(run.last - run.first);
  return {total / length, strongest, std::log(std::min(length, kLongEnough))};
}

float confidence_in(const RhythmModel& model, const RhythmEvidence& evidence, Run run) {
  const std::vector<float>& weights = model.confidence[evidence.has_waveform ? 1 : 0];
  return logistic(simd::dot(describe_run(evidence, run).data(), weights.data(), kRunFeatures) +
                  weights.back());
}

}  // namespace afscope::fused
