#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "methods/fused/rhythm.h"
#include "train/fused/series.h"
#include "train/samples.h"

namespace afscope::train {

// The network and the SVM on it. The confidence is left at one half.
fused::RhythmModel fit_rhythm(const std::vector<const Series*>& series, std::uint64_t seed,
                              std::size_t steps = 20000);

// Platt's scaling: sets the slope and intercept so that the log odds fit these rows.
void calibrate(fused::CalibratedSvm& svm, const Samples& samples);

// The series of the patients in one of `folds` folds, or of all the others.
std::vector<const Series*> fold_of(const std::vector<Series>& all, std::size_t fold, std::size_t folds,
                                   bool inside);

}  // namespace afscope::train
