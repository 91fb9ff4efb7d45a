#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "core/random.h"
#include "dsp/fir.h"
#include "dsp/resample.h"
#include "dsp/simd.h"
#include "dsp/swt.h"

namespace afscope::dsp {
namespace {

std::vector<float> tone(double hz, double rate_hz, std::size_t count) {
  std::vector<float> samples(count);
  for (std::size_t i = 0; i < count; ++i) samples[i] = std::sin(2 * std::numbers::pi * hz * i / rate_hz);
  return samples;
}

std::vector<float> hiss(std::size_t count) {
  Random random(3);
  std::vector<float> samples(count);
  for (float& sample : samples) sample = random.normal();
  return samples;
}

float gain(const Fir& filter, double hz, double rate_hz) {
  const auto out = filter.filtered(tone(hz, rate_hz, 800));
  float peak = 0;
  for (std::size_t i = 100; i < 700; ++i) peak = std::max(peak, std::abs(out[i]));
  return peak;
}

TEST(Fir, HalfBandFilterKeepsTheEcgAndStopsBothMainsFrequencies) {
  const Fir filter = Fir::low_pass(40, 160, 15, 5.5);
  EXPECT_NEAR(gain(filter, 21, 160), 1, 0.005);
  EXPECT_NEAR(gain(filter, 40, 160), 0.5, 0.005);
  EXPECT_LT(gain(filter, 50, 160), 0.003);
  EXPECT_LT(gain(filter, 60, 160), 0.003);
}

TEST(Fir, BandPassIgnoresAnOffset) {
  for (const float value : Fir::band_pass(5, 15, 80, 8, 2.5).filtered(std::vector<float>(50, 100)))
    EXPECT_NEAR(value, 0, 1e-4);
}

TEST(Fir, VectorKernelsEqualThePlainOne) {
  const auto in = hiss(200);
  for (const Fir& filter : {Fir::low_pass(40, 160, 15, 5.5), Fir::low_pass(30, 160, 15, 5.5),
                            Fir::smoother(8), Fir::smoother(6), Fir::smoother(2)}) {
    std::vector<float> fast(133);
    std::vector<float> plain(133);
    filter.apply(&in[20], fast);
    filter.apply_plain(&in[20], plain);
    for (std::size_t i = 0; i < fast.size(); ++i) ASSERT_NEAR(fast[i], plain[i], 1e-5) << filter.reach();
  }
}

TEST(Resample, KeepsAToneAndItsTiming) {
  for (const double from_hz : {100.0, 130.62, 360.0, 2000.0}) {
    const auto out = resample(tone(7, from_hz, 4 * from_hz), from_hz, 160);
    const auto expected = tone(7, 160, out.size());
    for (std::size_t i = 40; i + 40 < out.size(); ++i) ASSERT_NEAR(out[i], expected[i], 0.01) << from_hz;
  }
}

TEST(Resample, VectorKernelsEqualThePlainOneFarIntoARecording) {
  const auto in = hiss(3000);
  for (const double from_hz : {128.0, 250.0, 360.0, 513.625, 2000.0}) {
    const Resampler resampler(from_hz, 160, 50, 0.044);
    constexpr std::int64_t kMonth = 31LL * 86400 * 160;
    EXPECT_NEAR(resampler.first_input(kMonth), kMonth / 160.0 * from_hz, resampler.taps());
    std::vector<float> fast(103);
    std::vector<float> plain(103);
    resampler.apply(in.data(), kMonth + 1, fast);
    resampler.apply_plain(in.data(), kMonth + 1, plain);
    for (std::size_t i = 0; i < fast.size(); ++i) ASSERT_NEAR(fast[i], plain[i], 1e-5) << from_hz;
  }
}

TEST(Swt, MatchesPyWavelets) {
  std::vector<float> signal(48);
  for (int n = 0; n < 48; ++n) signal[n] = std::sin(0.9 * n) + 0.02 * n * std::cos(2.1 * n);
  // pywt.swt(signal, "db3", 2)[0][1][16:24], which runs three samples ahead of the signal.
  const std::vector<float> expected = {-1.848625, -1.117049, 0.288119,  1.090853,
                                       1.659711,  0.773,     -1.134269, -1.51148};
  const auto detail = swt_db3_detail2(signal);
  for (std::size_t i = 0; i < expected.size(); ++i) EXPECT_NEAR(detail[19 + i], expected[i], 1e-5);
}

TEST(Simd, RankedEqualsSorting) {
  Random random(5);
  for (std::size_t count = 1; count <= 12; ++count) {
    std::array<float, 12> values{};
    for (float& value : values) value = random.below(6);
    auto sorted = values;
    std::sort(sorted.begin(), sorted.begin() + count);
    for (std::size_t rank = 0; rank < count; ++rank)
      EXPECT_EQ(simd::ranked(values, count, rank), sorted[rank]);
  }
}

}  // namespace
}  // namespace afscope::dsp
