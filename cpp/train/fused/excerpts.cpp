#include "train/fused/excerpts.h"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include "dsp/statistics.h"
#include "train/data/reference.h"
#include "train/data/strips.h"
#include "train/scan/stage.h"

namespace afscope::train {
namespace {

constexpr double kMinuteS = 60;
// From a long recording, so that no one patient outweighs the rest.
constexpr std::size_t kMostMinutes = 30;

// A record without rhythm marks is only assumed to be free of AF, and several of SVDB's plainly have it.
// Extra beats explain an uneven rhythm; unevenness among beats that all carry one label is left unexplained.
bool unexplained_unevenness(const Reference& reference, Span span) {
  constexpr float kEvenChange = 0.075F;
  const std::vector<double>& times_s = reference.times_s;
  std::vector<float> changes;
  for (std::size_t i = 2; i < times_s.size() && times_s[i] < span.end_s; ++i) {
    const std::string_view symbols = std::string_view(reference.symbols).substr(i - 2, 3);
    if (times_s[i] < span.start_s || symbols[0] != symbols[1] || symbols[1] != symbols[2]) continue;
    changes.push_back(static_cast<float>(
        std::abs(std::log((times_s[i] - times_s[i - 1]) / (times_s[i - 1] - times_s[i - 2])))));
  }
  return changes.size() >= 12 && dsp::quantile(changes, 0.65F) > kEvenChange;
}

void add_minutes(const Record& record, int patient, std::vector<Excerpt>& excerpts) {
  const Reference reference = load_reference(record);
  const std::size_t before = excerpts.size();
  std::size_t doubtful = 0;
  const double step_s = std::max(kMinuteS, reference.duration_s / kMostMinutes);
  for (std::size_t minute = 0; static_cast<double>(minute) * step_s + kMinuteS <= reference.duration_s;
       ++minute) {
    const double start_s = static_cast<double>(minute) * step_s;
    const RhythmSpan& rhythm = reference.rhythm_at(start_s);
    if (rhythm.label == Label::kUnknown || rhythm.span.end_s < start_s + kMinuteS) continue;
    if (rhythm.name.empty() && unexplained_unevenness(reference, {start_s, start_s + kMinuteS})) {
      ++doubtful;
      continue;
    }
    const auto open = [record, start_s]() -> std::unique_ptr<Signal> {
      const Recording recording = open_ecg(record);
      Signal& signal = *recording.signal;
      const auto first = static_cast<std::int64_t>(start_s * signal.rate_hz);
      const auto count =
          std::min(static_cast<std::int64_t>(kMinuteS * signal.rate_hz), signal.length - first);
      std::vector<std::vector<float>> leads(signal.leads.size(), std::vector<float>(count));
      for (std::size_t lead = 0; lead < leads.size(); ++lead) signal.read(lead, first, leads[lead]);
      return std::make_unique<MemorySignal>(signal.rate_hz, std::move(leads));
    };
    excerpts.push_back({record.database, record.name + "@" + std::to_string(static_cast<int>(start_s)),
                        patient, rhythm.label == Label::kAf ? Rhythm::kAf : Rhythm::kOther, false, open});
  }
  if (doubtful > excerpts.size() - before) excerpts.resize(before);  // then the rest is doubtful too
}

}  // namespace

std::vector<Excerpt> list_excerpts(const TrainingData& data) {
  std::vector<Excerpt> excerpts;
  int patient = 0;
  for (const std::string_view database : {"cinc2017", "chapman", "aftdb"}) {
    const bool graded = database == "cinc2017";
    for (const Strip& strip : label_strips(graded ? data.records(database) : data.available(database))) {
      if (strip.flutter) continue;
      excerpts.push_back({strip.record.database, strip.record.name, patient++, strip.rhythm, graded,
                          [record = strip.record] { return open_ecg(record).signal; }});
    }
  }
  for (const auto& records : {data.available("svdb"), data.own()}) {
    for (const Record& record : records) {
      if (has_ecg(record)) add_minutes(record, patient++, excerpts);
    }
  }
  return excerpts;
}

Copier::Copier(const TrainingData& data)
    : noise_(load_noise(data, NoisePart::kTraining)), ventricular_(data), beats_(load_model<BeatModel>()) {}

std::unique_ptr<Signal> Copier::open(const Excerpt& excerpt, std::size_t copy, Random& random) const {
  std::unique_ptr<Signal> signal = excerpt.open();
  if (copy == 0) return signal;
  Segment segment = segment_of(*signal);
  BeatDetector(beats_).detect(segment);
  Scene scene = cut_scene(clip_of(*signal, beat_times_s(segment)), random, 1.25);
  if (!excerpt.af() && random.chance(0.25)) make_uneven(scene.clip, random);
  if (random.chance(0.25)) ventricular_.scatter(scene.clip, random);
  if (random.chance(0.4)) add_noise(scene, noise_, 0.6, random);
  return std::make_unique<MemorySignal>(scene.signal());
}

}  // namespace afscope::train
