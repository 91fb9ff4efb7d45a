#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "models/model_file.h"

namespace afscope {

// A two-class random forest of up to 255 features.
class Forest {
 public:
  static constexpr std::uint8_t kLeaf = 255;
  static constexpr float kLeafLevels = 255;

  // The trees as the file holds them: all nodes in preorder, the lower branch first.
  struct Layout {
    std::vector<std::vector<float>> cuts;  // for each feature, up to 256 thresholds
    std::vector<std::uint8_t> features;    // for each node, the feature it tests or kLeaf
    std::vector<std::uint8_t> cut_index;   // for each split; a value above the cut takes the upper branch
    std::vector<std::uint8_t> leaves;      // for each leaf, the share of class 1 times kLeafLevels
  };

  Forest() = default;
  explicit Forest(Layout layout);

  std::size_t width() const { return layout_.cuts.size(); }
  // The mean over the trees of the share of class 1. NaN takes the lower branch.
  float probability(std::span<const float> row) const;

  void write(ModelWriter& writer) const;
  static Forest read(ModelReader& reader);

 private:
  // Children lie side by side, and a leaf leads to itself, so a walk is a fixed count of steps with no
  // branch.
  struct Node {
    float threshold;
    std::uint32_t feature : 8;
    std::uint32_t lower_child : 24;
  };
  struct Tree {
    std::uint32_t root;
    std::uint32_t depth;
  };

  Layout layout_;
  std::vector<Node> nodes_;
  std::vector<std::uint8_t> levels_;  // by node
  std::vector<Tree> trees_;
};

}  // namespace afscope
