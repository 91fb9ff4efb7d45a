#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

template <typename Scalar>
class kissfft;

namespace afscope::dsp {

using Complex = std::complex<float>;

// The unitary transform of a real signal of even length n, whose spectrum is bins 0 to n / 2.
class RealFft {
 public:
  // The plan for a size, made once for each thread. Keep to few sizes, such as those of fast_fft_size.
  static RealFft& of_size(std::size_t size);

  explicit RealFft(std::size_t size);
  ~RealFft();

  void forward(std::span<const float> signal, std::span<Complex> spectrum);
  // The imaginary parts of the first and last bin must be zero.
  void inverse(std::span<const Complex> spectrum, std::span<float> signal);

 private:
  std::size_t half_;
  std::unique_ptr<kissfft<float>> half_fft_;
  std::vector<Complex> twiddles_;
  std::vector<Complex> scratch_;
};

// The least size from `size` on that is a multiple of 4 with no prime factor above 5.
std::size_t fast_fft_size(std::size_t size);

// The one-sided power spectral density by Welch's method: Hann windows of `size` samples (even) that overlap
// by half, each without its mean. Bin k lies at k * rate_hz / size. A shorter signal is padded with zeros.
std::vector<float> welch_density(std::span<const float> signal, double rate_hz, std::size_t size);

// The magnitude of the analytic signal, by the Hilbert transform. The length must be even.
std::vector<float> hilbert_amplitude(std::span<const float> signal);

}  // namespace afscope::dsp
