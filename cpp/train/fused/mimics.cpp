#include "train/fused/mimics.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsp/statistics.h"

namespace afscope::train {

Stretch with_detector_faults(const Stretch& clean, Random& random) {
  const double missed = random.chance(0.7) ? 0.003 * std::pow(30, random.uniform()) : 0;
  const double added = random.chance(0.6) ? 0.003 * std::pow(30, random.uniform()) : 0;
  const double moved = random.chance(0.4) ? 0.003 * std::pow(30, random.uniform()) : 0;
  const double dropped = random.chance(0.4) ? 0.003 * std::pow(15, random.uniform()) : 0;
  Stretch faulty;
  float carried_ms = 0;
  for (std::size_t i = 0; i < clean.size(); ++i) {
    std::uint8_t mark = clean.marks[i];
    if (i + 8 < clean.size() && random.chance(dropped)) {
      i += 1 + random.below(7);
      mark = clean.marks[i] | kAfterBreak;
    }
    float rr_ms = clean.rr_ms[i] + std::exchange(carried_ms, 0.0F);
    if (i + 1 < clean.size() && random.chance(missed)) {
      carried_ms = rr_ms;
      continue;
    }
    if (random.chance(moved)) rr_ms -= carried_ms = static_cast<float>(random.uniform(-90, 90));
    if (rr_ms > 450 && random.chance(added)) {
      const auto part_ms = static_cast<float>(random.uniform(200, rr_ms - 200));
      faulty.add(part_ms, (mark & kShapeKnown) != 0 ? kShapeKnown | kOddShape : 0, clean.labels[i]);
      rr_ms -= part_ms;
    }
    faulty.add(rr_ms, mark, clean.labels[i]);
  }
  return faulty;
}

void blur_shapes(Stretch& stretch, Random& random) {
  const auto known = [](std::uint8_t mark) { return (mark & kShapeKnown) != 0; };
  const bool hide = random.chance(0.5) || !std::all_of(stretch.marks.begin(), stretch.marks.end(), known);
  const double overlooked = random.uniform(0, 0.3);
  const double imagined = 0.002 * std::pow(60, random.uniform());
  for (std::uint8_t& mark : stretch.marks) {
    if (hide) {
      mark &= kAfterBreak;
    } else if (random.chance((mark & kOddShape) != 0 ? overlooked : imagined)) {
      mark ^= kOddShape;
    }
  }
}

void retime(Stretch& stretch, Random& random) {
  constexpr double kExerciseMs = 420;
  const bool exercise =
      std::count(stretch.labels.begin(), stretch.labels.end(), Label::kAf) == 0 && random.chance(0.08);
  const double scale =
      std::exp(random.uniform(-0.2, 0.2)) * (exercise ? kExerciseMs / dsp::median(stretch.rr_ms) : 1);
  const double jitter_ms = random.chance(exercise ? 0.7 : 0.3) ? 2 * std::pow(9, random.uniform()) : 0;
  double last_shift_ms = 0;
  for (float& rr_ms : stretch.rr_ms) {
    const double shift_ms = jitter_ms * random.normal();
    rr_ms = std::max(static_cast<float>(rr_ms * scale + shift_ms - std::exchange(last_shift_ms, shift_ms)),
                     150.0F);
  }
}

void add_early_beats(Stretch& stretch, Random& random) {
  const bool ventricular = random.chance(0.6);
  const double coupling = random.uniform(0.5, 0.85);
  const double looseness = ventricular ? random.uniform(0.01, 0.12) : random.uniform(0.03, 0.2);
  const double scattered = random.uniform(0, 0.3);
  const double persistence = random.chance(0.5) ? random.uniform(0.6, 0.97) : scattered;
  const double usual_ms = dsp::median(stretch.rr_ms);
  bool in_bigeminy = false;
  for (std::size_t i = 0; i + 1 < stretch.size(); ++i) {
    const bool af = stretch.labels[i] == Label::kAf;
    in_bigeminy = (ventricular || !af) && random.chance(in_bigeminy ? persistence : scattered);
    const auto early_ms =
        static_cast<float>(std::max(usual_ms * (coupling + random.uniform(-looseness, looseness)), 280.0));
    if (!in_bigeminy || early_ms > stretch.rr_ms[i]) continue;
    const float saved_ms = stretch.rr_ms[i] - early_ms;
    stretch.rr_ms[i] = early_ms;
    if (ventricular && (stretch.marks[i] & kShapeKnown) != 0) stretch.marks[i] |= kOddShape;
    ++i;
    if (af) {
      stretch.rr_ms[i] *= static_cast<float>(random.uniform(1.05, 1.35));
    } else {
      stretch.rr_ms[i] += saved_ms * static_cast<float>(ventricular ? 1 : random.uniform(0.1, 0.8));
    }
  }
}

void organise_af(Stretch& stretch, Random& random) {
  const float usual_ms = dsp::median(stretch.rr_ms);
  const double spread = random.uniform(0.45, 1);
  const double swing = random.chance(0.5) ? random.uniform(0.05, 0.3) : 0;
  const double persistence = random.uniform(0.8, 1);
  double turn = 1;
  for (std::size_t i = 0; i < stretch.size(); ++i) {
    if (stretch.labels[i] != Label::kAf) continue;
    if (random.chance(persistence)) turn = -turn;
    stretch.rr_ms[i] =
        static_cast<float>(usual_ms * std::pow(stretch.rr_ms[i] / usual_ms, spread) * (1 + turn * swing));
  }
}

}  // namespace afscope::train
