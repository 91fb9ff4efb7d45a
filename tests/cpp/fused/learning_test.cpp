#include <gtest/gtest.h>

#include <cmath>

#include "dsp/squash.h"
#include "train/solvers/backpropagation.h"
#include "train/solvers/reduced_svm.h"

namespace afscope::train {
namespace {

std::vector<float> normals(std::size_t count, Random& random) {
  std::vector<float> values(count);
  for (float& value : values) value = random.normal();
  return values;
}

// Class 1 inside a circle, on axes of very different scale.
Samples circle(std::size_t count, Random& random) {
  Samples samples;
  for (std::size_t i = 0; i < count; ++i) {
    const auto point = normals(2, random);
    samples.add(std::vector{100 + 50 * point[0], point[1]}, std::hypot(point[0], point[1]) < 1.2 ? 1 : 0);
  }
  return samples;
}

double accuracy(std::span<const float> decisions, const Samples& samples) {
  double right = 0;
  for (std::size_t i = 0; i < samples.size(); ++i)
    right += (decisions[i * decisions.size() / samples.size()] > 0) == (samples.labels[i] == 1);
  return right / samples.size();
}

TEST(Network, TiledKernelEqualsTheDefinitionAtEveryLength) {
  Random random(1);
  std::vector<Layer> layers = {{3, 12, 4, 2}, {12, 12, 3, 1, 5}, {12, 8}, {8, 4}};
  for (Layer& layer : layers) {
    layer.weights = normals(layer.width * layer.inputs * layer.outputs, random);
    layer.bias = normals(layer.outputs, random);
  }
  Network network(layers);
  for (const std::size_t rows : {41, 0, 1, 2, 7, 16}) {
    const auto in = normals(3 * rows, random);
    const auto plain = network.run_plain(in);
    const auto fast = network.run(in);
    ASSERT_EQ(fast.size(), plain.size());
    for (std::size_t i = 0; i < fast.size(); ++i) ASSERT_NEAR(fast[i], plain[i], 1e-3) << rows;
  }
}

TEST(Backpropagation, LearnsACircleAndSurvivesSaving) {
  Random random(2);
  const auto bytes =
      save_model(train_classifier(circle(2000, random), {12}, {.steps = 400, .rate = 0.03F}), "test");
  ModelReader reader(bytes, "test");
  const Samples unseen = circle(500, random);
  EXPECT_GT(accuracy(Network::read(reader).run(unseen.values), unseen), 0.96);
}

TEST(Backpropagation, LearnsWhatOnlyADilatedTapCanSee) {
  constexpr std::size_t kRows = 32;
  const auto draw = [](Random& random, Lesson& lesson) {
    lesson = {normals(kRows, random), std::vector<float>(4 * kRows), std::vector<float>(4 * kRows)};
    for (std::size_t r = 3; r < kRows; ++r) {
      lesson.targets[4 * r] = lesson.rows[r - 3] > 0 ? 1 : 0;
      lesson.weights[4 * r] = 1;
    }
  };
  Network network = train_network({{1, 8}, {8, 8, 3, 1, 3}, {8, 4}}, {.steps = 400, .rate = 0.03F}, draw);
  Random random(3);
  Lesson lesson;
  draw(random, lesson);
  const auto logits = network.run(lesson.rows);
  for (std::size_t r = 3; r < kRows; ++r) {
    if (std::abs(lesson.rows[r - 3]) > 0.2) {
      EXPECT_EQ(logits[4 * r] > 0, lesson.rows[r - 3] > 0) << r;
    }
  }
}

TEST(ReducedSvm, LearnsACircleWithFewCentres) {
  Random random(4);
  const KernelMachine machine = train_reduced_svm(circle(2000, random), {.centres = 16});
  const Samples unseen = circle(500, random);
  EXPECT_EQ(machine.centre_count(), 16U);
  EXPECT_GT(accuracy(machine.decide(unseen.values), unseen), 0.98);
}

TEST(Logistic, RecoversTheWeightsThatMadeTheLabels) {
  Random random(5);
  Samples samples;
  for (int i = 0; i < 10000; ++i) {
    const auto x = normals(1, random);
    samples.add(x, random.chance(logistic(2 * x[0] - 1)) ? 1 : 0);
  }
  const auto weights = fit_logistic(samples);
  EXPECT_NEAR(weights[0], 2, 0.12);
  EXPECT_NEAR(weights[1], -1, 0.1);
}

}  // namespace
}  // namespace afscope::train
