#include "methods/markov.h"

#include <algorithm>
#include <cmath>

#include "features/rr_markov.h"
#include "features/swt_beats.h"
#include "methods/segments.h"
#include "models/forest.h"

namespace afscope {
namespace {

// The paper's detector reads one lead. Where that lead fails and the scan turned to another, their counts of
// intervals differ by more than this share, and the scan's beats serve.
constexpr double kMostDisagreement = 0.15;

}  // namespace

BeatTrack markov_track(const BeatTrack& track, Signal& signal, const Progress& progress) {
  BeatTrack own;
  own.duration_s = track.duration_s;
  own.times_s = swt_beats(signal, track.lead, progress);
  own.unreadable = track.unreadable;
  return own;
}

Detection detect_markov(const MethodInput& input) {
  const auto forest = load_model<Forest>("markov", kMarkovFeatureSet);
  const Intervals shared = readable_intervals(input.track);
  const BeatTrack own_track =
      input.signal ? markov_track(input.track, *input.signal, input.progress) : BeatTrack{};
  const Intervals own = readable_intervals(own_track);

  Detection detection = blank_detection(input.track);
  for (const Span& epoch : time_windows({0, input.track.duration_s}, kMarkovEpochS)) {
    const IntervalRange range = intervals_within(input.track, shared, epoch);
    const IntervalRange own_range = intervals_within(own_track, own, epoch);
    const bool agree =
        std::abs(static_cast<double>(own_range.size) - range.size) <= kMostDisagreement * range.size;
    const auto rr_ms = agree ? own_range.of(own.rr_ms) : range.of(shared.rr_ms);
    if (rr_ms.size() < kFewestIntervals) continue;

    float score = forest.probability(markov_features(rr_ms));
    // The rule overturns the forest: the score goes to the other side of one half.
    if (score > 0.5F && repeats_a_pattern(rr_ms)) score /= 2;
    judge(detection, range.of(shared.end_beat), score > 0.5F, score);
  }
  input.progress(1);
  return detection;
}

}  // namespace afscope
