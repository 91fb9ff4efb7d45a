#pragma once

#include <cstddef>
#include <span>
#include <vector>

// Statistics of finite values. Where there are too few, the result is 0.
namespace afscope::dsp {

float mean(std::span<const float> values);
// With n - 1 in the denominator.
float standard_deviation(std::span<const float> values);
float root_mean_square(std::span<const float> values);
float mean_absolute(std::span<const float> values);
float peak_to_peak(std::span<const float> values);

// Interpolates between the order statistics, as NumPy does by default.
float sorted_quantile(std::span<const float> sorted, float fraction);
float quantile(std::span<const float> values, float fraction);
inline float median(std::span<const float> values) { return quantile(values, 0.5F); }

std::vector<float> sorted(std::span<const float> values);
// Sorted, without the given fractions of the lowest and the highest values.
std::vector<float> trimmed(std::span<const float> values, float low_fraction, float high_fraction);
std::vector<float> differences(std::span<const float> values);

// Pearson's coefficient, for spans of one length.
float correlation(std::span<const float> a, std::span<const float> b);
// The sample autocorrelation: the lagged products about the mean, over all squares about the mean.
float autocorrelation(std::span<const float> values, std::size_t lag);
// Of the least-squares line through the values, per sample.
float slope(std::span<const float> values);
// Values greater, or less, than both neighbours.
std::size_t turning_points(std::span<const float> values);

// The two-sided Kolmogorov-Smirnov p-value against the normal distribution with the values' own mean and
// standard deviation, by Stephens' approximation.
float normality_p_value(std::span<const float> values);

}  // namespace afscope::dsp
