#include <gtest/gtest.h>

#include <cmath>

#include "core/error.h"
#include "core/random.h"
#include "dsp/simd_exp.h"
#include "models/forest.h"
#include "models/kernel_machine.h"

namespace afscope {
namespace {

std::vector<float> normals(std::size_t count, Random& random) {
  std::vector<float> values(count);
  for (float& value : values) value = static_cast<float>(random.normal());
  return values;
}

KernelMachine random_machine(std::size_t width, std::size_t centres, std::size_t outputs, Random& random) {
  return {{normals(width, random), normals(width, random), 3},
          0.2F,
          normals(width * centres, random),
          normals(centres * outputs, random),
          normals(outputs, random)};
}

template <class Model>
std::string refusal(std::span<const std::uint8_t> bytes, std::string_view feature_set) {
  try {
    ModelReader reader(bytes, feature_set);
    Model::read(reader);
  } catch (const Error& error) {
    return error.code();
  }
  return "none";
}

TEST(SimdExp, MatchesTheLibrary) {
  for (int i = -5900; i < 2000; ++i) {
    const float x = static_cast<float>(i) / 100;
    EXPECT_NEAR(simd::exp2(simd::splat(x))[0] / std::exp2(static_cast<double>(x)), 1, 3e-7) << x;
  }
}

TEST(KernelMachine, FastPathAndSavedCopyMatchTheFormula) {
  Random random(1);
  for (const std::size_t rows : {0, 1, 16, 37}) {
    for (const std::size_t outputs : {1, 3}) {
      const KernelMachine machine = random_machine(7, 20 + outputs / 2, outputs, random);
      std::vector<float> features = normals(7 * rows, random);
      if (rows > 1) features[3] = NAN, features[9] = INFINITY;
      const auto bytes = save_model(machine, "test");
      ModelReader reader(bytes, "test");
      const auto expected = machine.decide_plain(features);
      const auto fast = machine.decide(features);
      const auto reloaded = KernelMachine::read(reader).decide(features);
      ASSERT_EQ(fast.size(), rows * outputs);
      for (std::size_t i = 0; i < fast.size(); ++i) {
        EXPECT_NEAR(fast[i], expected[i], 1e-5);
        EXPECT_NEAR(reloaded[i], expected[i], 1e-3);
      }
    }
  }
}

TEST(ModelFile, RefusesOtherFeaturesOtherVersionsAndEveryCutOffFile) {
  Random random(2);
  auto bytes = save_model(random_machine(3, 4, 1, random), "rr-1");
  EXPECT_EQ(refusal<KernelMachine>(bytes, "rr-1"), "none");
  EXPECT_EQ(refusal<KernelMachine>(bytes, "rr-2"), "model-mismatch");
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_EQ(refusal<KernelMachine>(std::span(bytes).first(size), "rr-1"), "model-invalid");
  }
  ++bytes[3];
  EXPECT_EQ(refusal<KernelMachine>(bytes, "rr-1"), "model-invalid");
}

TEST(Forest, AveragesItsTreesAfterSaving) {
  // Four times "x0 > 1 and x1 > 5", and one tree that always says yes.
  Forest::Layout layout{{{1}, {4, 5}}, {}, {}, {}};
  for (int tree = 0; tree < 4; ++tree) {
    layout.features.insert(layout.features.end(), {0, Forest::kLeaf, 1, Forest::kLeaf, Forest::kLeaf});
    layout.cut_index.insert(layout.cut_index.end(), {0, 1});
    layout.leaves.insert(layout.leaves.end(), {0, 0, 255});
  }
  layout.features.push_back(Forest::kLeaf);
  layout.leaves.push_back(255);
  const auto bytes = save_model(Forest(layout), "test");
  ModelReader reader(bytes, "test");
  const Forest forest = Forest::read(reader);
  EXPECT_FLOAT_EQ(forest.probability(std::vector{2.0F, 6.0F}), 1);
  EXPECT_FLOAT_EQ(forest.probability(std::vector{2.0F, 5.0F}), 0.2F);
  EXPECT_FLOAT_EQ(forest.probability(std::vector{NAN, 6.0F}), 0.2F);

  layout.features.back() = 0;
  EXPECT_THROW(Forest{layout}, Error);
}

}  // namespace
}  // namespace afscope
