#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace afscope {

// The input of the values that tests take from SciPy, NumPy and PyWavelets.
inline std::vector<float> chirp(std::size_t size = 256) {
  std::vector<float> values(size);
  for (std::size_t k = 0; k < size; ++k) {
    const auto i = static_cast<double>(k);
    values[k] = static_cast<float>(std::sin(0.37 * i) + 0.5 * std::cos(1.9 * i + 0.01 * i * i) + 0.002 * i);
  }
  return values;
}

// Within a share of each expected value. With `places`, only those of the values are compared.
inline void expect_close(std::span<const float> values, const std::vector<double>& expected,
                         double share = 1e-4, const std::vector<std::size_t>& places = {}) {
  ASSERT_EQ(places.empty() ? values.size() : places.size(), expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    EXPECT_NEAR(values[places.empty() ? i : places[i]], expected[i], share * std::abs(expected[i]))
        << "at " << i;
  }
}

}  // namespace afscope
