#include "train/tuning.h"

#include <algorithm>
#include <cmath>

#include "train/solvers/scaling.h"
#include "train/solvers/svm.h"

namespace afscope::train {
namespace {

constexpr float kBalancePower = 0.25F;
constexpr float kStep = 3;
constexpr int kMostSteps = 3;  // in each number; beyond lie systems too ill-conditioned for floats

}  // namespace

KernelMachine fit_ls_svm(const Samples& samples, LsSvmSetting setting) {
  require_classes(samples);
  std::vector<float> weights(samples.class_count());
  for (const int label : samples.labels) ++weights[label];
  const float most = *std::max_element(weights.begin(), weights.end());
  for (float& weight : weights) weight = std::pow(most / weight, kBalancePower);
  return train_ls_svm(samples,
                      {standard_scaling(samples), setting.sharpness / static_cast<float>(samples.width),
                       setting.cost, weights});
}

LsSvmSetting tune_ls_svm(const std::function<double(LsSvmSetting)>& error) {
  LsSvmSetting best;
  double least = error(best);
  // Returns whether it moved.
  const auto walk = [&](float LsSvmSetting::*number, float factor) {
    for (int steps = 0; steps < kMostSteps; ++steps) {
      LsSvmSetting next = best;
      next.*number *= factor;
      const double found = error(next);
      if (!(found < least)) return steps > 0;
      least = found;
      best = next;
    }
    return true;
  };
  for (const auto number : {&LsSvmSetting::sharpness, &LsSvmSetting::cost}) {
    if (!walk(number, kStep)) walk(number, 1 / kStep);
  }
  return best;
}

}  // namespace afscope::train
