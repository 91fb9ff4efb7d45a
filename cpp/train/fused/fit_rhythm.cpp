// Trains the rhythm stage of the fused method.
#include "train/fused/fit_rhythm.h"

#include <algorithm>
#include <utility>

#include "methods/fused/smoothing.h"
#include "train/parallel.h"
#include "train/solvers/backpropagation.h"
#include "train/solvers/reduced_svm.h"
#include "train/steps.h"

namespace afscope::train {
namespace {

using fused::kFrame;

Network fit_patterns(const StretchDrawer& drawer, std::uint64_t seed, std::size_t steps) {
  const std::vector<Layer> layers = {
      {.inputs = kIntervalFeatures, .outputs = 24, .width = 4, .stride = 2},
      {.inputs = 24, .outputs = 32, .width = 4, .stride = 2},
      {.inputs = 32, .outputs = 24, .width = 3},
      {.inputs = 24, .outputs = 24, .width = 3, .dilation = 2},
      {.inputs = 24, .outputs = 24, .width = 3, .dilation = 5},
      {.inputs = 24, .outputs = 24, .width = 3, .dilation = 12},
      {.inputs = 24, .outputs = fused::kPatterns},
      {.inputs = fused::kPatterns, .outputs = kFrame},
  };
  const Schedule schedule{
      .steps = steps, .lessons_per_step = 24, .rate = 0.003F, .weight_decay = 0.1F, .seed = seed};
  return train_network(layers, schedule, [&](Random& random, Lesson& lesson) {
    const Stretch stretch = drawer.draw(random);
    describe_intervals(stretch.tachogram(), lesson.rows);
    const std::size_t outputs = (stretch.size() + kFrame - 1) / kFrame * kFrame;
    lesson.targets.assign(outputs, 0);
    lesson.weights.assign(outputs, 0);
    for (std::size_t i = 0; i < stretch.size(); ++i) {
      lesson.targets[i] = stretch.labels[i] == Label::kAf ? 1 : 0;
      lesson.weights[i] = stretch.labels[i] == Label::kUnknown ? 0 : 1;
    }
  });
}

Samples draw_frames(const StretchDrawer& drawer, Network patterns, std::uint64_t seed) {
  constexpr std::size_t kStretches = 30000;
  constexpr double kShareKept = 0.1;  // neighbouring frames are much alike
  Random random(seed);
  Samples samples;
  for (std::size_t s = 0; s < kStretches; ++s) {
    const Stretch stretch = drawer.draw(random);
    const std::vector<float> rows = fused::describe_frames(patterns, stretch.tachogram()).rows;
    for (std::size_t f = 0; f * kFrame + 1 < stretch.size(); ++f) {
      const Label label = stretch.labels[f * kFrame + 1];
      if (label == Label::kUnknown || !random.chance(kShareKept)) continue;
      samples.add(std::span(rows).subspan(f * fused::kFrameFeatures, fused::kFrameFeatures),
                  static_cast<int>(label));
    }
  }
  return samples;
}

// The runs that a model finds in patients it has not seen, each true if any of it is AF.
Samples judged_runs(fused::RhythmModel model, const std::vector<const Series*>& unseen) {
  Samples samples;
  for (const Series* series : unseen) {
    Stretch stretch = series->whole;
    for (std::uint8_t& mark : stretch.marks) mark &= kAfterBreak;
    const fused::RhythmEvidence evidence = fused::weigh_rhythm(model, stretch.tachogram());
    for (const fused::Run run : fused::find_runs(evidence)) {
      const auto count = [&](Label label) {
        return std::count(stretch.labels.begin() + run.first, stretch.labels.begin() + run.last, label);
      };
      if (count(Label::kUnknown) == 0)
        samples.add(fused::describe_run(evidence, run), count(Label::kAf) > 0 ? 1 : 0);
    }
  }
  return samples;
}

}  // namespace

void calibrate(fused::CalibratedSvm& svm, const Samples& samples) {
  Samples decisions = samples;
  decisions.width = 1;
  decisions.values = svm.machine.decide(samples.values);
  const std::vector<float> line = fit_logistic(decisions);
  svm.slope = line[0];
  svm.intercept = line[1];
}

fused::RhythmModel fit_rhythm(const std::vector<const Series*>& series, std::uint64_t seed,
                              std::size_t steps) {
  const StretchDrawer drawer(series);
  fused::RhythmModel model{
      fit_patterns(drawer, seed, steps), {}, std::vector<float>(fused::kRunFeatures + 1)};
  const Samples frames = draw_frames(drawer, model.patterns, seed + 1);
  model.svm.machine = train_reduced_svm(frames, {.centres = 64, .gamma = 0.25F, .cost = 0.1F, .seed = seed});
  calibrate(model.svm, frames);
  return model;
}

std::vector<const Series*> fold_of(const std::vector<Series>& all, std::size_t fold, std::size_t folds,
                                   bool inside) {
  std::vector<const Series*> chosen;
  for (const Series& series : all) {
    if ((series.patient % folds == fold) == inside) chosen.push_back(&series);
  }
  return chosen;
}

ModelBytes train_rhythm(const TrainingData& data, std::uint64_t seed) {
  const std::vector<Series> all = load_series(data);
  // The shipped model learns from everyone, and takes its confidence from two that each learn from half.
  Samples runs[2];
  fused::RhythmModel model;
  parallel_for(3, [&](std::size_t job) {
    if (job == 0) {
      model = fit_rhythm(fold_of(all, 0, 1, true), seed);
    } else {
      runs[job - 1] = judged_runs(fit_rhythm(fold_of(all, job - 1, 2, false), seed, 6000),
                                  fold_of(all, job - 1, 2, true));
    }
  });
  model.confidence = fit_logistic(concatenate(runs));
  return save_model(model);
}

}  // namespace afscope::train
