#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace afscope::dsp {

// Changes the sample rate by any ratio, without delay: output n lies at n / to_hz seconds. It keeps no state,
// so a signal may be converted in blocks of any size.
class Resampler {
 public:
  // The low-pass kernel has half gain at `cutoff_hz` and spans at least `kernel_s`; a longer one is sharper.
  Resampler(double from_hz, double to_hz, double cutoff_hz, double kernel_s);

  // The input samples that output `n` needs start here, which may be before the signal does.
  std::int64_t first_input(std::int64_t n) const;
  int taps() const { return taps_; }

  // Computes outputs from `first` on. `in` points at input sample first_input(first).
  void apply(const float* in, std::int64_t first, std::span<float> out) const;
  void apply_plain(const float* in, std::int64_t first, std::span<float> out) const;

 private:
  // The input position of an output, with 32 bits of fraction.
  std::uint64_t position(std::int64_t n) const;
  const float* kernel(std::uint64_t position) const;
  template <int kTaps>
  void apply_vectors(const float* in, std::uint64_t position, std::span<float> out) const;

  std::uint64_t step_;
  int taps_;
  std::vector<float> kernels_;
};

// A whole signal at another rate, flat up to about 80% of the lower Nyquist frequency.
std::vector<float> resample(std::span<const float> signal, double from_hz, double to_hz);

}  // namespace afscope::dsp
