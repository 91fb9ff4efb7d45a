#include "dsp/svd.h"

#include <algorithm>
#include <cmath>

#include "dsp/simd.h"

namespace afscope::dsp {
namespace {

// Convergence is slow only between nearly equal singular values, where any mix of their vectors serves as
// well.
constexpr int kMostIterations = 40;
constexpr float kSettled = 1e-6F;

// Returns the length it had.
float normalise(std::span<float> vector) {
  const float length = std::sqrt(simd::dot(vector.data(), vector.data(), vector.size()));
  const float scale = length > 0 ? 1 / length : 0;
  for (float& value : vector) value *= scale;
  return length;
}

void add_scaled(std::span<float> to, const float* from, float factor) {
  std::size_t i = 0;
  for (; i + 4 <= to.size(); i += 4) simd::store(&to[i], simd::load(&to[i]) + factor * simd::load(from + i));
  for (; i < to.size(); ++i) to[i] += factor * from[i];
}

SingularTriple greatest_triple(std::span<const float> matrix, std::size_t columns) {
  const std::size_t rows = matrix.size() / columns;
  SingularTriple triple{0, std::vector<float>(rows), std::vector<float>(columns)};
  const auto row = [&](std::size_t r) { return &matrix[r * columns]; };

  // The longest row is a good first guess.
  for (std::size_t r = 0; r < rows; ++r) triple.left[r] = simd::dot(row(r), row(r), columns);
  std::copy_n(row(std::max_element(triple.left.begin(), triple.left.end()) - triple.left.begin()), columns,
              triple.right.begin());
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    for (std::size_t r = 0; r < rows; ++r) triple.left[r] = simd::dot(row(r), triple.right.data(), columns);
    normalise(triple.left);
    std::fill(triple.right.begin(), triple.right.end(), 0.0F);
    for (std::size_t r = 0; r < rows; ++r) add_scaled(triple.right, row(r), triple.left[r]);
    const float before = triple.value;
    triple.value = normalise(triple.right);
    if (triple.value - before <= kSettled * triple.value) break;
  }
  return triple;
}

}  // namespace

std::vector<SingularTriple> leading_singular_triples(std::span<const float> matrix, std::size_t columns,
                                                     std::size_t count) {
  std::vector<float> rest(matrix.begin(), matrix.end());
  std::vector<SingularTriple> triples;
  while (triples.size() < count) {
    const SingularTriple& triple = triples.emplace_back(greatest_triple(rest, columns));
    for (std::size_t r = 0; r < triple.left.size(); ++r) {
      add_scaled(std::span(rest).subspan(r * columns, columns), triple.right.data(),
                 -triple.value * triple.left[r]);
    }
  }
  return triples;
}

}  // namespace afscope::dsp
