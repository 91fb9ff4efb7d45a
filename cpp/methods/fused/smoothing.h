#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "methods/fused/rhythm.h"

// From the evidence of frames to runs of AF.
namespace afscope::fused {

// The intervals [first, last).
struct Run {
  std::size_t first = 0;
  std::size_t last = 0;
};

// The Viterbi path of a two-state chain: the frames in AF for which the sum of their log odds, less
// `switch_cost` for each change of state, is greatest.
std::vector<Run> best_runs(std::span<const float> log_odds, float switch_cost);

// The runs of AF, each end moved to the interval at which the evidence turns.
std::vector<Run> find_runs(const RhythmEvidence& evidence);

// What the confidence in a run is calibrated on: how strong its evidence is, and how long it lasts.
constexpr std::size_t kRunFeatures = 3;
std::array<float, kRunFeatures> describe_run(const RhythmEvidence& evidence, Run run);
float confidence_in(const RhythmModel& model, const RhythmEvidence& evidence, Run run);

}  // namespace afscope::fused
