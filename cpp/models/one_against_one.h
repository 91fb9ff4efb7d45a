#pragma once

#include <span>
#include <vector>

// Several classes from one decision for each pair of them.
namespace afscope {

// A decision above 0 is for the positive class.
struct ClassPair {
  int negative;
  int positive;
};

// (0, 1), (0, 2), ... (1, 2), ...: the order of a machine's outputs.
std::vector<ClassPair> class_pairs(int class_count);

// For each class, its decision against its strongest rival. At most one is above 0: the class that wins all
// of its pairs.
std::vector<float> class_margins(std::span<const float> decisions, int class_count);

// The class that wins all of its pairs or, where none does, the one whose worst defeat is the narrowest.
int winning_class(std::span<const float> decisions, int class_count);

}  // namespace afscope
