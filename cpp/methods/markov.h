#pragma once

#include "methods/method.h"

// Kalidas and Tamil 2019: a random forest classes each minute by the transitions of its RR changes.
namespace afscope {

constexpr double kMarkovEpochS = 60;

// The track with the beats of the paper's own detector. Its quality check is the one that every track has
// had.
BeatTrack markov_track(const BeatTrack& track, Signal& signal, const Progress& progress = ignore_progress);

Detection detect_markov(const MethodInput& input);

}  // namespace afscope
