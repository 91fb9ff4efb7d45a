#include "sim/examples.h"

#include <memory>
#include <string>

#include "core/error.h"
#include "sim/ecg.h"

namespace afscope::sim {
namespace {

constexpr double kMinuteS = 60;

// Three hours with two episodes, a brief run, a pause as AF ends, ectopy that is no AF, and unreadable time.
std::unique_ptr<Signal> holter() {
  const Heart heart{.segments = {{Pattern::kSinus, 21 * kMinuteS, 74},
                                 {Pattern::kBigeminy, 2 * kMinuteS, 74},
                                 {Pattern::kSinus, 14.3 * kMinuteS, 71},
                                 {Pattern::kAf, 26.4 * kMinuteS, 118},
                                 {Pattern::kPause, 2.8},
                                 {Pattern::kSinus, 38 * kMinuteS, 64},
                                 {Pattern::kAf, 21, 124},
                                 {Pattern::kSinus, 24 * kMinuteS, 66},
                                 {Pattern::kAf, 11.7 * kMinuteS, 106},
                                 {Pattern::kSinus, 42.2 * kMinuteS, 62}},
                    .atrial_ectopy = 0.006,
                    .ventricular_ectopy = 0.003};
  const Recorder recorder{.rate_hz = 200,
                          .disturbances = {{{11 * kMinuteS, 12.2 * kMinuteS}, Fault::kMotion},
                                           {{50 * kMinuteS, 50.2 * kMinuteS}, Fault::kMotion},
                                           {{158 * kMinuteS, 161 * kMinuteS}, Fault::kFlat}}};
  return std::make_unique<Ecg>(heart, recorder);
}

std::unique_ptr<Signal> strip() {
  const Recorder recorder{.rate_hz = 512, .leads = 1, .gain = 0.8, .noise_mv = 0.005};
  return std::make_unique<Ecg>(Heart{.segments = {{Pattern::kAf, 30, 96}}, .seed = 3}, recorder);
}

BeatSeries night() {
  return beat_series(simulate_rhythm({.segments = {{Pattern::kSinus, 70 * kMinuteS, 62},
                                                   {Pattern::kSinus, 85 * kMinuteS, 57},
                                                   {Pattern::kAf, 48 * kMinuteS, 98},
                                                   {Pattern::kSinus, 217 * kMinuteS, 58}},
                                      .seed = 2,
                                      .atrial_ectopy = 0.002}));
}

}  // namespace

Recording example(std::string_view name) {
  Recording recording;
  recording.format = "synthetic";
  if (name == "holter") {
    recording.name = "Synthetic Holter recording";
    recording.start_time = "2024-03-12T14:00:00";
    recording.signal = holter();
  } else if (name == "strip") {
    recording.name = "Synthetic watch strip";
    recording.start_time = "2024-03-12T08:15:00";
    recording.signal = strip();
  } else if (name == "rr") {
    recording.name = "Synthetic night of RR intervals";
    recording.start_time = "2024-03-12T23:00:00";
    recording.beats = night();
  } else {
    throw Error("unknown-example",
                "There is no example \"" + std::string(name) + "\". Choose holter, strip or rr.");
  }
  return recording;
}

}  // namespace afscope::sim
