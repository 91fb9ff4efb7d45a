#include "train/solvers/direct_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace afscope::train {

std::vector<double> direct_search(const std::function<double(std::span<const double>)>& function,
                                  std::vector<double> start, int polls, Random& random) {
  std::vector<double> best = std::move(start);
  double least = function(best);
  double frame = 0.5;
  std::vector<double> normal(best.size());
  for (int poll = 0; poll < polls; ++poll) {
    // The mesh shrinks faster than the frame, so that the directions grow dense.
    const double mesh = frame * frame;
    for (double& value : normal) value = random.normal();
    const double square = std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0);
    bool improved = false;
    for (std::size_t trial = 0; trial < 2 * best.size() && !improved; ++trial) {
      // Plus or minus a column of the Householder reflection about `normal`.
      const std::size_t column = trial / 2;
      std::vector<double> point = best;
      for (std::size_t i = 0; i < point.size(); ++i) {
        const double direction = (i == column ? 1 : 0) - 2 * normal[i] * normal[column] / square;
        point[i] += (trial % 2 == 0 ? mesh : -mesh) * std::round(direction * frame / mesh);
      }
      const double value = function(point);
      improved = value < least;
      if (improved) {
        least = value;
        best = point;
      }
    }
    frame = improved ? std::min(1.0, 2 * frame) : frame / 2;
  }
  return best;
}

}  // namespace afscope::train
