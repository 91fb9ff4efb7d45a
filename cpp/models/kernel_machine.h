#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "models/model_file.h"

namespace afscope {

// Brings each feature to the kernel's scale: (x - offset) * gain, held within +-limit. NaN becomes 0.
struct Scaling {
  std::vector<float> offset;
  std::vector<float> gain;
  float limit = 1000;

  std::size_t width() const { return offset.size(); }
  float apply(std::size_t feature, float value) const {
    const float scaled = (value - offset[feature]) * gain[feature];
    if (scaled >= limit) return limit;
    if (scaled <= -limit) return -limit;
    return scaled > -limit ? scaled : 0;
  }
};

// The decision function of any SVM with a Gaussian kernel. Several outputs share the centres:
//   output[o] = bias[o] + sum over c of weights[c * outputs + o] * exp(-gamma * |scaled x - centre c|^2)
struct KernelMachine {
  Scaling scaling;
  float gamma = 1;
  std::vector<float> centres;  // scaled, one row each
  std::vector<float> weights;
  std::vector<float> bias;

  std::size_t width() const { return scaling.width(); }
  std::size_t outputs() const { return bias.size(); }
  std::size_t centre_count() const { return weights.size() / outputs(); }

  // `rows` holds unscaled features, one row after another; the result holds outputs() values for each.
  // Rows are taken 16 at a time, so pass many.
  std::vector<float> decide(std::span<const float> rows) const;
  // The formula as written above: the oracle for decide().
  std::vector<float> decide_plain(std::span<const float> rows) const;

  void write(ModelWriter& writer) const;
  static KernelMachine read(ModelReader& reader);
};

}  // namespace afscope
