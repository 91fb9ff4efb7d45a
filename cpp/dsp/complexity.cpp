#include "dsp/complexity.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "dsp/simd.h"
#include "dsp/statistics.h"

namespace afscope::dsp {

float Matches::sample_entropy() const {
  return std::log(static_cast<float>(std::max<std::size_t>(runs, 1)) /
                  static_cast<float>(std::max<std::size_t>(longer_runs, 1)));
}

Matches count_matches(std::span<const float> values, std::size_t length, float tolerance) {
  Matches matches;
  for (std::size_t lag = 1; lag + length < values.size(); ++lag) {
    std::size_t streak = 0;  // of values that agree with those `lag` later
    for (std::size_t i = 0; i + lag < values.size(); ++i) {
      matches.runs += streak >= length ? 1 : 0;
      streak = std::abs(values[i] - values[i + lag]) <= tolerance ? streak + 1 : 0;
      matches.longer_runs += streak > length ? 1 : 0;
    }
  }
  return matches;
}

float spectral_entropy(std::span<const float> power) {
  const float total = std::accumulate(power.begin(), power.end(), 0.0F);
  float entropy = 0;
  for (const float value : power) {
    const float share = value / total;
    if (share > 0) entropy -= share * std::log2(share);
  }
  return entropy / std::log2(static_cast<float>(power.size()));
}

float renyi_entropy(std::span<const float> power) {
  const float total = std::accumulate(power.begin(), power.end(), 0.0F);
  const float squares = simd::dot(power.data(), power.data(), power.size());
  return squares > 0 ? -std::log2(squares / total / total) : 0;
}

float energy_entropy(std::span<const float> coefficients) {
  float entropy = 0;
  for (const float value : coefficients) {
    const float energy = value * value;
    if (energy > 0) entropy -= energy * std::log(energy);
  }
  return entropy;
}

float higuchi_dimension(std::span<const float> values, std::size_t longest_step) {
  const std::size_t n = values.size();
  std::vector<float> log_steps;
  std::vector<float> log_lengths;
  for (std::size_t step = 1; step <= std::min(longest_step, n / 2); ++step) {
    float length = 0;
    for (std::size_t start = 0; start < step; ++start) {
      float travel = 0;
      float strides = 0;
      for (std::size_t i = start + step; i < n; i += step, ++strides)
        travel += std::abs(values[i] - values[i - step]);
      length += travel * static_cast<float>(n - 1) / (strides * static_cast<float>(step * step * step));
    }
    if (length <= 0) continue;  // the series repeats exactly at this step
    log_steps.push_back(-std::log(static_cast<float>(step)));
    log_lengths.push_back(std::log(length));
  }
  if (log_steps.size() < 2) return 1;
  return correlation(log_steps, log_lengths) * standard_deviation(log_lengths) /
         standard_deviation(log_steps);
}

float katz_dimension(std::span<const float> values) {
  if (values.size() < 3) return 1;
  double length = 0;
  double extent = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    length += std::sqrt(1 + std::pow(values[i] - values[i - 1], 2));
    extent = std::max(extent, std::sqrt(static_cast<double>(i * i) + std::pow(values[i] - values[0], 2)));
  }
  const double log_steps = std::log(static_cast<double>(values.size() - 1));
  return static_cast<float>(log_steps / (log_steps + std::log(extent / length)));
}

}  // namespace afscope::dsp
