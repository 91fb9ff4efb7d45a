#include "models/kernel_machine.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/simd_exp.h"

namespace afscope {
namespace {

using simd::Float4;

// One value for each of 16 rows. Named members, unlike an array, stay in registers in every compiler.
struct Lanes {
  static constexpr std::size_t kRows = 16;
  Float4 a{}, b{}, c{}, d{};

  void set(std::size_t row, float value) { part(row)[row % 4] = value; }
  float get(std::size_t row) { return part(row)[row % 4]; }
  Float4& part(std::size_t row) { return row < 8 ? (row < 4 ? a : b) : (row < 12 ? c : d); }

  void add_product(const Lanes& x, float factor) {
    a += x.a * factor;
    b += x.b * factor;
    c += x.c * factor;
    d += x.d * factor;
  }
  Lanes exp2_plus(float term) const {
    return {simd::exp2(a + term), simd::exp2(b + term), simd::exp2(c + term), simd::exp2(d + term)};
  }
};

}  // namespace

// In base 2, -gamma |x - c|^2 = 2 g x.c - g |x|^2 - g |c|^2: one product for each feature and centre.
std::vector<float> KernelMachine::decide(std::span<const float> rows) const {
  const std::size_t features = width();
  const std::size_t row_count = rows.size() / features;
  const std::size_t count = centre_count();
  const std::size_t output_count = outputs();
  const float g = gamma * std::numbers::log2e_v<float>;

  std::vector<float> centre_terms(count);
  for (std::size_t c = 0; c < count; ++c) {
    centre_terms[c] = -g * simd::dot(&centres[c * features], &centres[c * features], features);
  }

  std::vector<float> result(row_count * output_count);
  std::vector<Lanes> inputs(features);
  std::vector<Lanes> totals(output_count);
  for (std::size_t first = 0; first < row_count; first += Lanes::kRows) {
    const std::size_t filled = std::min(Lanes::kRows, row_count - first);
    Lanes row_terms;
    for (std::size_t row = 0; row < Lanes::kRows; ++row) {
      const float* values = &rows[(first + std::min(row, filled - 1)) * features];
      float square = 0;
      for (std::size_t f = 0; f < features; ++f) {
        const float x = scaling.apply(f, values[f]);
        inputs[f].set(row, 2 * g * x);
        square += x * x;
      }
      row_terms.set(row, -g * square);
    }

    std::fill(totals.begin(), totals.end(), Lanes{});
    const Lanes start = row_terms;
    const auto accumulate = [&](std::size_t c, const Lanes& exponent) {
      const Lanes kernel = exponent.exp2_plus(centre_terms[c]);
      for (std::size_t o = 0; o < output_count; ++o)
        totals[o].add_product(kernel, weights[c * output_count + o]);
    };
    // Two centres at a time share each load of the inputs.
    for (std::size_t c = 0; c < count; c += 2) {
      const std::size_t next = std::min(c + 1, count - 1);
      const float* one = &centres[c * features];
      const float* other = &centres[next * features];
      Lanes to_one = start;
      Lanes to_other = start;
      for (std::size_t f = 0; f < features; ++f) {
        to_one.add_product(inputs[f], one[f]);
        to_other.add_product(inputs[f], other[f]);
      }
      accumulate(c, to_one);
      if (next != c) accumulate(next, to_other);
    }

    for (std::size_t row = 0; row < filled; ++row) {
      for (std::size_t o = 0; o < output_count; ++o) {
        result[(first + row) * output_count + o] = bias[o] + totals[o].get(row);
      }
    }
  }
  return result;
}

std::vector<float> KernelMachine::decide_plain(std::span<const float> rows) const {
  std::vector<float> result;
  for (std::size_t first = 0; first < rows.size(); first += width()) {
    for (std::size_t o = 0; o < outputs(); ++o) {
      double total = bias[o];
      for (std::size_t c = 0; c < centre_count(); ++c) {
        double square = 0;
        for (std::size_t f = 0; f < width(); ++f) {
          square += std::pow(scaling.apply(f, rows[first + f]) - centres[c * width() + f], 2);
        }
        total += weights[c * outputs() + o] * std::exp(-gamma * square);
      }
      result.push_back(static_cast<float>(total));
    }
  }
  return result;
}

void KernelMachine::write(ModelWriter& writer) const {
  writer.floats(scaling.offset);
  writer.floats(scaling.gain);
  writer.number(scaling.limit);
  writer.number(gamma);
  writer.packed(centres);
  writer.floats(weights);  // large ones cancel each other, so they keep all their digits
  writer.floats(bias);
}

KernelMachine KernelMachine::read(ModelReader& reader) {
  KernelMachine machine;
  machine.scaling.offset = reader.floats();
  machine.scaling.gain = reader.floats();
  machine.scaling.limit = reader.number();
  machine.gamma = reader.number();
  machine.centres = reader.packed();
  machine.weights = reader.floats();
  machine.bias = reader.floats();
  ModelReader::require(machine.width() > 0 && machine.scaling.gain.size() == machine.width() &&
                       machine.outputs() > 0 &&
                       machine.centres.size() == machine.centre_count() * machine.width());
  return machine;
}

}  // namespace afscope
