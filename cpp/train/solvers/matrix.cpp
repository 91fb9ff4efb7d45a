#include "train/solvers/matrix.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <stdexcept>
#include <utility>

namespace afscope::train {
namespace {

// Kernel values stop at e^-30: products of smaller ones would be subnormal, and slow.
constexpr float kLeastExponent = -30;

// Eigen counts by columns, so it sees each matrix as its transpose.
auto view(Matrix& m) { return Eigen::Map<Eigen::MatrixXf>(m.values.data(), m.columns, m.rows); }
auto view(const Matrix& m) { return Eigen::Map<const Eigen::MatrixXf>(m.values.data(), m.columns, m.rows); }
auto array(std::span<float> values) { return Eigen::Map<Eigen::ArrayXf>(values.data(), values.size()); }
auto array(std::span<const float> values) {
  return Eigen::Map<const Eigen::ArrayXf>(values.data(), values.size());
}

}  // namespace

Matrix Matrix::transposed() const {
  Matrix result(columns, rows);
  view(result) = view(*this).transpose();
  return result;
}

Matrix Matrix::select(std::span<const std::size_t> row_indices) const {
  Matrix result(row_indices.size(), columns);
  for (std::size_t r = 0; r < result.rows; ++r)
    std::copy_n(row(row_indices[r]).begin(), columns, result.row(r).begin());
  return result;
}

Matrix row_products(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows, b.rows);
  view(result).noalias() = view(b).transpose() * view(a);
  return result;
}

Matrix kernel_matrix(const Matrix& a, const Matrix& b, float gamma) {
  Matrix result = row_products(a, b);
  Eigen::ArrayXf b_squares(b.rows);
  for (std::size_t r = 0; r < b.rows; ++r) b_squares[r] = array(b.row(r)).square().sum();
  for (std::size_t r = 0; r < a.rows; ++r) {
    const float a_square = array(a.row(r)).square().sum();
    auto row = array(result.row(r));
    row = (gamma * (2 * row - b_squares - a_square)).min(0.0F).max(kLeastExponent).exp();
  }
  return result;
}

void kernel_row(std::span<const float> point, const Matrix& points, float gamma, std::span<float> out) {
  constexpr std::size_t kBlock = 2048;  // keeps the running sums in the first-level cache
  for (std::size_t first = 0; first < out.size(); first += kBlock) {
    const std::size_t size = std::min(kBlock, out.size() - first);
    auto squares = array(out.subspan(first, size));
    squares.setZero();
    for (std::size_t f = 0; f < point.size(); ++f) {
      squares += (array(points.row(f).subspan(first, size)) - point[f]).square();
    }
    squares = (-gamma * squares).max(kLeastExponent).exp();
  }
}

Cholesky::Cholesky(Matrix matrix) : factor_(std::move(matrix)) {
  auto storage = view(factor_);
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXf>> in_place(storage);
  if (in_place.info() != Eigen::Success)
    throw std::runtime_error("A kernel system is singular: regularise it more.");
}

std::vector<float> Cholesky::solve(std::span<const float> right_side) const {
  std::vector<float> solution(right_side.begin(), right_side.end());
  Eigen::Map<Eigen::VectorXf> x(solution.data(), solution.size());
  const auto factor = view(factor_);
  factor.triangularView<Eigen::Lower>().solveInPlace(x);
  factor.transpose().triangularView<Eigen::Upper>().solveInPlace(x);
  return solution;
}

}  // namespace afscope::train
