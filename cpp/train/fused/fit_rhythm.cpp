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

// The rows of the two SVMs.
std::pair<Samples, Samples> draw_frames(const StretchDrawer& drawer, Network network, std::uint64_t seed) {
  constexpr std::size_t kStretches = 30000;
  constexpr double kShareKept = 0.1;  // neighbouring frames are much alike
  Random random(seed);
  Samples patterns;
  Samples averages;
  for (std::size_t s = 0; s < kStretches; ++s) {
    const Stretch stretch = drawer.draw(random);
    const fused::FrameRows rows = fused::describe_frames(network, stretch.tachogram());
    for (std::size_t f = 0; f * kFrame + 1 < stretch.size(); ++f) {
      const Label label = stretch.labels[f * kFrame + 1];
      if (label == Label::kUnknown || !random.chance(kShareKept)) continue;
      patterns.add(std::span(rows.patterns).subspan(f * fused::kPatterns, fused::kPatterns),
                   static_cast<int>(label));
      averages.add(std::span(rows.averages).subspan(f * fused::kAverages, fused::kAverages),
                   static_cast<int>(label));
    }
  }
  return {std::move(patterns), std::move(averages)};
}

// The runs that a model finds in patients it has not seen, each true if any of it is AF. No long training
// record has a waveform, so the runs of that kind come from the rhythm and the beat labels alone.
Samples judged_runs(fused::RhythmModel model, const std::vector<const Series*>& unseen,
                    bool as_with_waveform) {
  Samples samples;
  for (const Series* series : unseen) {
    Stretch stretch = series->whole;
    for (std::uint8_t& mark : stretch.marks)
      mark = as_with_waveform ? mark | kShapeKnown : mark & kAfterBreak;
    fused::RhythmEvidence evidence = fused::weigh_rhythm(model, stretch.tachogram());
    if (!as_with_waveform) fused::add_context(evidence);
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

fused::CalibratedSvm train_calibrated_svm(const Samples& samples, const ReducedSvmOptions& options) {
  KernelMachine machine = train_reduced_svm(samples, options);
  const std::vector<float> line =
      fit_logistic({1, machine.decide(samples.values), samples.labels, samples.groups});
  return {std::move(machine), line[0], line[1]};
}

fused::RhythmModel fit_rhythm(const std::vector<const Series*>& series, std::uint64_t seed,
                              std::size_t steps) {
  const StretchDrawer drawer(series);
  Network network = fit_patterns(drawer, seed, steps);
  const auto [patterns, averages] = draw_frames(drawer, network, seed + 1);
  return {std::move(network),
          train_calibrated_svm(patterns, {.centres = 32, .gamma = 0.25F, .cost = 0.1F, .seed = seed}),
          train_calibrated_svm(averages, {.centres = 64, .gamma = 0.4F, .cost = 0.1F, .seed = seed}),
          {}};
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
  std::array<std::array<Samples, 2>, 2> runs;  // by kind of input, and half
  fused::RhythmModel model;
  parallel_for(3, [&](std::size_t job) {
    if (job == 0) {
      model = fit_rhythm(fold_of(all, 0, 1, true), seed);
      return;
    }
    const std::size_t half = job - 1;
    const fused::RhythmModel stranger = fit_rhythm(fold_of(all, half, 2, false), seed, 8000);
    for (const std::size_t kind : {0, 1})
      runs[kind][half] = judged_runs(stranger, fold_of(all, half, 2, true), kind == 1);
  });
  model.confidence = {fit_logistic(concatenate(runs[0])), fit_logistic(concatenate(runs[1]))};
  return save_model(model);
}

}  // namespace afscope::train
