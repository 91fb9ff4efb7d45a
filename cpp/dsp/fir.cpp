#include "dsp/fir.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/simd.h"

namespace afscope::dsp {
namespace {

double bessel_i0(double x) {
  double total = 1;
  double term = 1;
  for (int k = 1; term > 1e-12 * total; ++k) {
    term *= x * x / (4.0 * k * k);
    total += term;
  }
  return total;
}

std::vector<double> with_unit_gain(std::vector<double> half) {
  double gain = -half[0];
  for (const double tap : half) gain += 2 * tap;
  for (double& tap : half) tap /= gain;
  return half;
}

std::vector<double> low_pass_taps(double cutoff, int reach, double beta) {
  std::vector<double> half(reach + 1);
  for (int k = 0; k <= reach; ++k) half[k] = windowed_sinc(k, cutoff, reach + 1, beta);
  return with_unit_gain(half);
}

}  // namespace

double windowed_sinc(double offset, double cutoff, double half_width, double beta) {
  const double position = offset / half_width;
  if (std::abs(position) >= 1) return 0;
  const double angle = 2 * std::numbers::pi * cutoff * offset;
  const double sinc = std::abs(angle) < 1e-9 ? 1 : std::sin(angle) / angle;
  return 2 * cutoff * sinc * bessel_i0(beta * std::sqrt(1 - position * position)) / bessel_i0(beta);
}

Fir::Fir(const std::vector<double>& half)
    : reach_(static_cast<int>(half.size()) - 1), centre_(static_cast<float>(half[0])) {
  for (int k = 1; k <= reach_; ++k) {
    if (std::abs(half[k]) > 1e-12) pairs_.push_back({k, static_cast<float>(half[k])});
  }
}

Fir Fir::low_pass(double cutoff_hz, double rate_hz, int reach, double beta) {
  return Fir(low_pass_taps(cutoff_hz / rate_hz, reach, beta));
}

Fir Fir::band_pass(double low_hz, double high_hz, double rate_hz, int reach, double beta) {
  std::vector<double> half = low_pass_taps(high_hz / rate_hz, reach, beta);
  const std::vector<double> below = low_pass_taps(low_hz / rate_hz, reach, beta);
  for (int k = 0; k <= reach; ++k) half[k] -= below[k];
  return Fir(half);
}

Fir Fir::smoother(int reach) {
  std::vector<double> half(reach + 1);
  for (int k = 0; k <= reach; ++k) half[k] = 1 + std::cos(std::numbers::pi * k / (reach + 1));
  return Fir(with_unit_gain(half));
}

void Fir::apply(const float* in, std::span<float> out) const {
  using simd::Float4;
  using simd::load;
  std::size_t i = 0;
  // Four vectors at a time, so that the additions of one do not wait for each other.
  for (; i + 16 <= out.size(); i += 16) {
    const float* at = in + i;
    Float4 a = load(at) * centre_;
    Float4 b = load(at + 4) * centre_;
    Float4 c = load(at + 8) * centre_;
    Float4 d = load(at + 12) * centre_;
    for (const Pair& pair : pairs_) {
      const float* before = at - pair.offset;
      const float* after = at + pair.offset;
      const Float4 weight = simd::splat(pair.weight);
      a += (load(before) + load(after)) * weight;
      b += (load(before + 4) + load(after + 4)) * weight;
      c += (load(before + 8) + load(after + 8)) * weight;
      d += (load(before + 12) + load(after + 12)) * weight;
    }
    float* to = out.data() + i;
    simd::store(to, a);
    simd::store(to + 4, b);
    simd::store(to + 8, c);
    simd::store(to + 12, d);
  }
  apply_plain(in + i, out.subspan(i));
}

void Fir::apply_plain(const float* in, std::span<float> out) const {
  for (float& value : out) {
    value = *in * centre_;
    for (const Pair& pair : pairs_) value += (in[-pair.offset] + in[pair.offset]) * pair.weight;
    ++in;
  }
}

std::vector<float> Fir::filtered(std::span<const float> signal) const {
  if (signal.empty()) return {};
  std::vector<float> padded(signal.size() + 2 * reach_, signal.back());
  std::fill_n(padded.begin(), reach_, signal.front());
  std::copy(signal.begin(), signal.end(), padded.begin() + reach_);
  std::vector<float> out(signal.size());
  apply(padded.data() + reach_, out);
  return out;
}

}  // namespace afscope::dsp
