#include "dsp/fft.h"

#include <algorithm>
#include <cmath>
#include <kissfft/kissfft.hh>
#include <map>
#include <numbers>

#include "dsp/statistics.h"

namespace afscope::dsp {
namespace {

// Without the operator's slow care for infinities.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

}  // namespace

RealFft& RealFft::of_size(std::size_t size) {
  thread_local std::map<std::size_t, RealFft> plans;
  return plans.try_emplace(size, size).first->second;
}

// The even and odd samples go through one complex transform of half the size, as its real and imaginary
// parts.
RealFft::RealFft(std::size_t size)
    : half_(size / 2),
      half_fft_(std::make_unique<kissfft<float>>(half_, false)),
      twiddles_(half_ + 1),
      scratch_(half_ + 1) {
  for (std::size_t k = 0; k <= half_; ++k) {
    const double angle = std::numbers::pi * static_cast<double>(k) / static_cast<double>(half_);
    twiddles_[k] = Complex(static_cast<float>(-std::sin(angle)), static_cast<float>(-std::cos(angle)));
  }
}

RealFft::~RealFft() = default;

void RealFft::forward(std::span<const float> signal, std::span<Complex> spectrum) {
  half_fft_->transform(reinterpret_cast<const Complex*>(signal.data()), scratch_.data());
  scratch_[half_] = scratch_[0];
  const float scale = 0.5F / std::sqrt(static_cast<float>(2 * half_));
  for (std::size_t k = 0; 2 * k <= half_; ++k) {
    const Complex mirror = std::conj(scratch_[half_ - k]);
    const Complex even = scratch_[k] + mirror;
    const Complex odd = times(twiddles_[k], scratch_[k] - mirror);
    spectrum[k] = scale * (even + odd);
    spectrum[half_ - k] = scale * std::conj(even - odd);
  }
}

// The forward plan serves: given the bins in reverse order, it computes the inverse.
void RealFft::inverse(std::span<const Complex> spectrum, std::span<float> signal) {
  const float scale = 1 / std::sqrt(static_cast<float>(2 * half_));
  for (std::size_t k = 0; 2 * k <= half_; ++k) {
    const Complex mirror = std::conj(spectrum[half_ - k]);
    const Complex even = spectrum[k] + mirror;
    const Complex odd = times(std::conj(twiddles_[k]), spectrum[k] - mirror);
    scratch_[half_ - k] = scale * (even + odd);
    scratch_[k] = scale * std::conj(even - odd);
  }
  half_fft_->transform(scratch_.data(), reinterpret_cast<Complex*>(signal.data()));
}

std::size_t fast_fft_size(std::size_t size) {
  for (std::size_t quarter = std::max<std::size_t>(1, (size + 3) / 4);; ++quarter) {
    std::size_t rest = quarter;
    for (const std::size_t factor : {2, 3, 5}) {
      while (rest % factor == 0) rest /= factor;
    }
    if (rest == 1) return 4 * quarter;
  }
}

std::vector<float> welch_density(std::span<const float> signal, double rate_hz, std::size_t size) {
  std::vector<float> window(size);
  for (std::size_t i = 0; i < size; ++i) {
    window[i] = static_cast<float>(1 - std::cos(2 * std::numbers::pi * static_cast<double>(i) / size)) / 2;
  }
  std::vector<float> density(size / 2 + 1);
  std::vector<float> tapered(size);
  std::vector<Complex> spectrum(density.size());
  float segments = 0;
  for (std::size_t first = 0; first == 0 || first + size <= signal.size(); first += size / 2, ++segments) {
    const auto segment = signal.subspan(first, std::min(size, signal.size()));
    const float level = mean(segment);
    for (std::size_t i = 0; i < segment.size(); ++i) tapered[i] = (segment[i] - level) * window[i];
    RealFft::of_size(size).forward(tapered, spectrum);
    for (std::size_t k = 0; k < density.size(); ++k)
      density[k] += times(spectrum[k], std::conj(spectrum[k])).real();
  }
  constexpr float kHannPower = 3.0F / 8;
  for (float& value : density) value *= 2 / (kHannPower * segments * static_cast<float>(rate_hz));
  density.front() /= 2;
  density.back() /= 2;
  return density;
}

std::vector<float> hilbert_amplitude(std::span<const float> signal) {
  RealFft& fft = RealFft::of_size(signal.size());
  std::vector<Complex> spectrum(signal.size() / 2 + 1);
  fft.forward(signal, spectrum);
  for (Complex& bin : spectrum) bin = {bin.imag(), -bin.real()};
  spectrum.front() = spectrum.back() = 0;
  std::vector<float> amplitude(signal.size());
  fft.inverse(spectrum, amplitude);
  for (std::size_t i = 0; i < signal.size(); ++i) {
    amplitude[i] = std::sqrt(signal[i] * signal[i] + amplitude[i] * amplitude[i]);
  }
  return amplitude;
}

}  // namespace afscope::dsp
