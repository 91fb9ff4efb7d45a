#include "dsp/modwt.h"

#include <array>
#include <numbers>

namespace afscope::dsp {

std::vector<float> modwt_db2_variances(std::span<const float> signal, std::size_t levels) {
  constexpr float kRoot3 = std::numbers::sqrt3_v<float>;
  constexpr std::array kLow = {(1 + kRoot3) / 8, (3 + kRoot3) / 8, (3 - kRoot3) / 8, (1 - kRoot3) / 8};
  const std::size_t size = signal.size();
  std::vector<float> smooth(signal.begin(), signal.end());
  std::vector<float> variances;
  for (std::size_t level = 0; level < levels; ++level) {
    const std::size_t step = std::size_t{1} << level;
    smooth.resize(size + 3 * step);
    for (std::size_t i = size; i < smooth.size(); ++i) smooth[i] = smooth[i - size];
    double energy = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const float a = smooth[i], b = smooth[i + step], c = smooth[i + 2 * step], d = smooth[i + 3 * step];
      const float detail = kLow[3] * a - kLow[2] * b + kLow[1] * c - kLow[0] * d;
      energy += detail * detail;
      smooth[i] = kLow[0] * a + kLow[1] * b + kLow[2] * c + kLow[3] * d;
    }
    variances.push_back(static_cast<float>(energy / static_cast<double>(size)));
  }
  return variances;
}

}  // namespace afscope::dsp
