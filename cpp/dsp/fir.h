#pragma once

#include <cstddef>
#include <span>
#include <vector>

// Linear-phase FIR filters, applied without delay.
namespace afscope::dsp {

// The ideal low-pass response under a Kaiser window, `offset` samples from its centre. `cutoff` is in cycles
// per sample, and the window reaches `half_width` samples to each side.
double windowed_sinc(double offset, double cutoff, double half_width, double beta);

// A symmetric filter. A half-band one costs half as much.
class Fir {
 public:
  // `half[k]` weighs the samples k before and k after.
  explicit Fir(const std::vector<double>& half);

  // Gain 1 at 0 Hz and one half at the cutoff.
  static Fir low_pass(double cutoff_hz, double rate_hz, int reach, double beta);
  // Gain exactly 0 at 0 Hz.
  static Fir band_pass(double low_hz, double high_hz, double rate_hz, int reach, double beta);
  // A weighted moving average under a Hann window.
  static Fir smoother(int reach);

  int reach() const { return static_cast<int>(half_.size()) - 1; }

  // Reads reach() samples before and after in[0, out.size()), which the caller must provide.
  void apply(const float* in, std::span<float> out) const;
  void apply_plain(const float* in, std::span<float> out) const;

  // Filters a whole signal, taken to hold its end values beyond its ends.
  std::vector<float> filtered(std::span<const float> signal) const;

 private:
  std::vector<float> half_;
  bool half_band_ = true;  // every even tap but the centre is zero
};

}  // namespace afscope::dsp
