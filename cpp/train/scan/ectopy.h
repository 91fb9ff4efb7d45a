#pragma once

#include <array>
#include <vector>

#include "core/random.h"
#include "train/data/catalogue.h"
#include "train/scan/scenes.h"

// Puts the rhythms that fool detectors into scenes that lack them.
namespace afscope::train {

// Ventricular beats cut from SVDB, by patient, in units of that patient's usual QRS swing.
class VentricularBeats {
 public:
  explicit VentricularBeats(const TrainingData& data);

  // Replaces some beats by early ventricular ones of up to three forms: scattered, or in bigeminy.
  void scatter(Clip& clip, Random& random) const;
  // Replaces a stretch, or all, by wide beats of one form: a pacemaker, an escape rhythm or a tachycardia.
  void take_over(Clip& clip, Random& random) const;

 private:
  using Wave = std::vector<float>;
  struct Form {
    const std::vector<std::array<Wave, 2>>* patient;
    std::size_t beat;
    double width;
    std::array<double, 2> gains;
  };

  Form draw_form(const Clip& clip, Random& random) const;
  static void add(const Form& form, double time_s, Clip& clip, Random& random);

  std::vector<std::vector<std::array<Wave, 2>>> patients_;
};

// Moves the beats, each with its P wave, to times as uneven as AF's, and changes some of the P waves: what
// frequent atrial ectopy looks like. The result is not AF, however it sounds.
void make_uneven(Clip& clip, Random& random);

}  // namespace afscope::train
