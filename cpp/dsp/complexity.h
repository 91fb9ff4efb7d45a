#pragma once

#include <cstddef>
#include <span>

// Entropies and fractal dimensions of short series.
namespace afscope::dsp {

// The pairs of runs of `length` values that agree within a tolerance, and those that agree one value further.
struct Matches {
  std::size_t runs = 0;
  std::size_t longer_runs = 0;

  // Richman and Moorman (2000). With no longer match it is the most that the counts could show.
  float sample_entropy() const;
};
Matches count_matches(std::span<const float> values, std::size_t length, float tolerance);

// Of a power spectrum: Shannon's as a share of the most possible, and Renyi's of order 2 in bits.
float spectral_entropy(std::span<const float> power);
float renyi_entropy(std::span<const float> power);

// Minus the sum of x^2 ln x^2, as MATLAB's wentropy gives it for wavelet coefficients.
float energy_entropy(std::span<const float> coefficients);

// Higuchi (1988), over the steps 1 to `longest_step` or to half the length. 1 for a line, 2 for white noise.
float higuchi_dimension(std::span<const float> values, std::size_t longest_step);

// Katz (1988), of the curve through the points (i, values[i]). 1 for a line.
float katz_dimension(std::span<const float> values);

}  // namespace afscope::dsp
