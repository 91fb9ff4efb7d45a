#include "methods/fused/rhythm.h"

#include <algorithm>
#include <array>

#include "dsp/simd.h"
#include "methods/fused/smoothing.h"

namespace afscope::fused {
namespace {

// A long series is taken in pieces that overlap by more than any feature reaches.
constexpr std::size_t kPiece = 2048;
constexpr std::size_t kOverlap = 112;

constexpr std::array<std::size_t, 3> kScales = {1, 5, 15};  // frames to each side

}  // namespace

std::vector<float> CalibratedSvm::log_odds(std::span<const float> rows) const {
  std::vector<float> values = machine.decide(rows);
  for (float& value : values) value = slope * value + intercept;
  return values;
}

void CalibratedSvm::write(ModelWriter& writer) const {
  machine.write(writer);
  writer.number(slope);
  writer.number(intercept);
}

CalibratedSvm CalibratedSvm::read(ModelReader& reader) {
  return {KernelMachine::read(reader), reader.number(), reader.number()};
}

void RhythmModel::write(ModelWriter& writer) const {
  patterns.write(writer);
  svm.write(writer);
  writer.floats(confidence);
}

RhythmModel RhythmModel::read(ModelReader& reader) {
  RhythmModel model{Network::read(reader), CalibratedSvm::read(reader), reader.floats()};
  ModelReader::require(model.confidence.size() == kRunFeatures + 1 &&
                       model.patterns.inputs() == kIntervalFeatures && model.patterns.outputs() == kFrame &&
                       model.patterns.layers().back().inputs == kPatterns &&
                       model.svm.machine.width() == kFrameFeatures);
  return model;
}

std::vector<std::uint8_t> marks_of(const BeatTrack& track, const Intervals& intervals) {
  std::vector<std::uint8_t> marks(intervals.size());
  for (std::size_t i = 0; i < marks.size(); ++i) {
    const std::size_t beat = intervals.end_beat[i];
    if (!track.looks.empty()) marks[i] = kShapeKnown | (track.looks[beat].odd ? kOddShape : 0);
    if (i > 0 && intervals.end_beat[i - 1] + 1 != beat) marks[i] |= kAfterBreak;
  }
  return marks;
}

FrameRows describe_frames(Network& patterns, const Tachogram& tachogram) {
  const std::size_t count = tachogram.size();
  const std::size_t frames = (count + kFrame - 1) / kFrame;
  std::vector<float> intervals;
  describe_intervals(tachogram, intervals);
  const std::span<const float> log_odds = patterns.run(intervals);
  FrameRows described{std::vector<float>(frames * kFrameFeatures),
                      {log_odds.begin(), log_odds.begin() + count}};

  // Running sums, from which a mean over any frames is one subtraction.
  std::vector<std::array<simd::Float4, kAveraged / 4>> sums(frames + 1);
  for (std::size_t f = 0; f < frames; ++f) {
    sums[f + 1] = sums[f];
    for (std::size_t i = f * kFrame; i < std::min(count, (f + 1) * kFrame); ++i) {
      for (std::size_t v = 0; v < kAveraged / 4; ++v)
        sums[f + 1][v] += simd::load(&intervals[i * kIntervalFeatures + 4 * v]);
    }
  }
  for (std::size_t f = 0; f < frames; ++f) {
    float* row =
        std::copy_n(&patterns.hidden()[f * kPatterns], kPatterns, &described.rows[f * kFrameFeatures]);
    for (const std::size_t reach : kScales) {
      const std::size_t first = f - std::min(f, reach);
      const std::size_t last = std::min(frames, f + reach + 1);
      const float share = 1 / static_cast<float>(std::min(count, last * kFrame) - first * kFrame);
      for (std::size_t v = 0; v < kAveraged / 4; ++v, row += 4)
        simd::store(row, (sums[last][v] - sums[first][v]) * share);
    }
  }
  return described;
}

RhythmEvidence weigh_rhythm(RhythmModel& model, const Tachogram& tachogram, const Progress& progress) {
  RhythmEvidence evidence;
  evidence.interval_log_odds.reserve(tachogram.size());
  evidence.frame_log_odds.reserve(tachogram.size() / kFrame + 1);
  for (std::size_t first = 0; first < tachogram.size(); first += kPiece) {
    const std::size_t before = std::min(first, kOverlap);
    const std::size_t count = std::min(kPiece, tachogram.size() - first);
    const std::size_t seen = std::min(kPiece + kOverlap, tachogram.size() - first);
    const FrameRows piece = describe_frames(model.patterns, tachogram.part(first - before, before + seen));

    const auto own = piece.interval_log_odds.begin() + before;
    evidence.interval_log_odds.insert(evidence.interval_log_odds.end(), own, own + count);
    const std::vector<float> frames = model.svm.log_odds(
        std::span(piece.rows)
            .subspan(before / kFrame * kFrameFeatures, (count + kFrame - 1) / kFrame * kFrameFeatures));
    evidence.frame_log_odds.insert(evidence.frame_log_odds.end(), frames.begin(), frames.end());
    progress(static_cast<double>(first + count) / static_cast<double>(tachogram.size()));
  }
  return evidence;
}

}  // namespace afscope::fused
