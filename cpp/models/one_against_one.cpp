#include "models/one_against_one.h"

#include <algorithm>
#include <cmath>

namespace afscope {

std::vector<ClassPair> class_pairs(int class_count) {
  std::vector<ClassPair> pairs;
  for (int negative = 0; negative < class_count; ++negative) {
    for (int positive = negative + 1; positive < class_count; ++positive)
      pairs.push_back({negative, positive});
  }
  return pairs;
}

std::vector<float> class_margins(std::span<const float> decisions, int class_count) {
  std::vector<float> margins(class_count, INFINITY);
  auto decision = decisions.begin();
  for (const ClassPair& pair : class_pairs(class_count)) {
    margins[pair.positive] = std::min(margins[pair.positive], *decision);
    margins[pair.negative] = std::min(margins[pair.negative], -*decision++);
  }
  return margins;
}

int winning_class(std::span<const float> decisions, int class_count) {
  const std::vector<float> margins = class_margins(decisions, class_count);
  return static_cast<int>(std::max_element(margins.begin(), margins.end()) - margins.begin());
}

}  // namespace afscope
