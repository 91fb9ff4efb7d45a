#include <gtest/gtest.h>

#include <cmath>

#include "train/solvers/random_forest.h"

namespace afscope::train {
namespace {

// Class 1 lies outside a circle in the first two features; the rest are noise.
Samples circle(std::size_t count, std::size_t width, std::uint64_t seed) {
  Random random(seed);
  Samples samples;
  std::vector<float> row(width);
  for (std::size_t i = 0; i < count; ++i) {
    for (float& value : row) value = static_cast<float>(random.uniform(-1, 1));
    samples.add(row, std::hypot(row[0], row[1]) > 0.8F ? 1 : 0, static_cast<int>(i % 10));
  }
  return samples;
}

TEST(RandomForest, LearnsACurvedBorderAmongNoiseFeatures) {
  const Forest forest = train_forest(circle(2000, 6, 1), {.trees = 30});
  const Samples test = circle(1000, 6, 2);
  int right = 0;
  for (std::size_t i = 0; i < test.size(); ++i) {
    right += (forest.probability(test.row(i)) > 0.5F) == (test.labels[i] == 1);
  }
  EXPECT_GT(right, 950);
}

}  // namespace
}  // namespace afscope::train
