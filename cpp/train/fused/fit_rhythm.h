#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "methods/fused/rhythm.h"
#include "train/fused/series.h"
#include "train/solvers/reduced_svm.h"

namespace afscope::train {

// The network and the two SVMs. The confidence is left empty.
fused::RhythmModel fit_rhythm(const std::vector<const Series*>& series, std::uint64_t seed,
                              std::size_t steps = 20000);

// A two-class SVM with Platt's scaling, which fits its log odds to the same rows.
fused::CalibratedSvm train_calibrated_svm(const Samples& samples, const ReducedSvmOptions& options);

// The series of the patients in one of `folds` folds, or of all the others.
std::vector<const Series*> fold_of(const std::vector<Series>& all, std::size_t fold, std::size_t folds,
                                   bool inside);

}  // namespace afscope::train
