#include "dsp/emd.h"

#include <algorithm>

namespace afscope::dsp {
namespace {

constexpr int kSifts = 10;

// The spline through a signal's maxima, or with `side` -1 its minima. It keeps its memory between calls.
class Envelope {
 public:
  explicit Envelope(std::size_t size)
      : knots_(size + 1), heights_(size + 1), bends_(size + 1), pivots_(size + 1) {}

  // Adds half of the envelope to `middle`.
  void add_half(std::span<const float> signal, float side, std::span<float> middle) {
    find_knots(signal, side);
    solve_bends();
    for (std::size_t k = 0; k < last_; ++k) {
      const float width = gap(k);
      const float cubic = (bends_[k + 1] - bends_[k]) / (6 * width);
      const float linear = rise(k) - width * (2 * bends_[k] + bends_[k + 1]) / 6;
      float t = 0;
      for (std::size_t i = knots_[k]; i < knots_[k + 1]; ++i, ++t) {
        middle[i] += side / 2 * (heights_[k] + t * (linear + t * (bends_[k] / 2 + t * cubic)));
      }
    }
    middle.back() += side / 2 * heights_[last_];
  }

 private:
  float gap(std::size_t k) const { return static_cast<float>(static_cast<int>(knots_[k + 1] - knots_[k])); }
  float rise(std::size_t k) const { return (heights_[k + 1] - heights_[k]) / gap(k); }

  // Each end is a knot too: at the signal, or on the line through the two nearest maxima if that is higher.
  void find_knots(std::span<const float> signal, float side) {
    last_ = 1;
    for (std::size_t i = 1; i + 1 < signal.size(); ++i) {
      const float value = side * signal[i];
      knots_[last_] = i;
      heights_[last_] = value;
      last_ += static_cast<std::size_t>(value > side * signal[i - 1]) &
               static_cast<std::size_t>(value >= side * signal[i + 1]);
    }
    knots_[last_] = signal.size() - 1;
    heights_[0] = side * signal.front();
    heights_[last_] = side * signal.back();
    if (last_ < 3) return;
    heights_[0] = std::max(heights_[0], heights_[1] - rise(1) * gap(0));
    heights_[last_] = std::max(heights_[last_], heights_[last_ - 1] + rise(last_ - 2) * gap(last_ - 1));
  }

  // The second derivatives at the knots, by Thomas' algorithm.
  void solve_bends() {
    bends_[0] = pivots_[0] = bends_[last_] = 0;
    for (std::size_t k = 1; k < last_; ++k) {
      const float scale = 1 / (2 * (gap(k - 1) + gap(k)) - gap(k - 1) * pivots_[k - 1]);
      pivots_[k] = gap(k) * scale;
      bends_[k] = (6 * (rise(k) - rise(k - 1)) - gap(k - 1) * bends_[k - 1]) * scale;
    }
    for (std::size_t k = last_ - 1; k > 0; --k) bends_[k] -= pivots_[k] * bends_[k + 1];
  }

  std::vector<std::size_t> knots_;
  std::vector<float> heights_;
  std::vector<float> bends_;
  std::vector<float> pivots_;
  std::size_t last_ = 0;
};

}  // namespace

Modes emd(std::span<const float> signal, std::size_t count) {
  Envelope envelope(signal.size());
  std::vector<float> rest(signal.begin(), signal.end());
  std::vector<float> middle(signal.size());
  Modes modes;
  while (modes.size() < count) {
    std::vector<float>& mode = modes.emplace_back(rest);
    for (int sift = 0; sift < kSifts; ++sift) {
      std::fill(middle.begin(), middle.end(), 0.0F);
      envelope.add_half(mode, 1, middle);
      envelope.add_half(mode, -1, middle);
      for (std::size_t i = 0; i < mode.size(); ++i) mode[i] -= middle[i];
    }
    for (std::size_t i = 0; i < mode.size(); ++i) rest[i] -= mode[i];
  }
  modes.push_back(rest);
  return modes;
}

Modes ensemble_emd(std::span<const float> signal, std::size_t count, std::size_t pairs, float noise_deviation,
                   Random& random) {
  Modes means(count + 1, std::vector<float>(signal.size()));
  std::vector<float> noise(signal.size());
  std::vector<float> noisy(signal.size());
  const float share = 1 / static_cast<float>(2 * pairs);
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    for (float& value : noise) value = noise_deviation * static_cast<float>(random.normal());
    for (const float sign : {1.0F, -1.0F}) {
      for (std::size_t i = 0; i < noisy.size(); ++i) noisy[i] = signal[i] + sign * noise[i];
      const Modes modes = emd(noisy, count);
      for (std::size_t m = 0; m <= count; ++m) {
        for (std::size_t i = 0; i < noisy.size(); ++i) means[m][i] += share * modes[m][i];
      }
    }
  }
  return means;
}

}  // namespace afscope::dsp
