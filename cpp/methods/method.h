#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "beats/track.h"
#include "core/progress.h"
#include "io/signal.h"

namespace afscope {

// An ECG up to this long is a strip, and is classed as a whole.
constexpr double kLongestStripS = 65;

enum class Rhythm { kNormal, kAf, kOther, kNoisy };

struct MethodInput {
  const BeatTrack& track;
  Signal* signal = nullptr;  // null for RR input
  Progress progress = ignore_progress;
};

// A method's answer. Entry i is about beat i of the track and the interval that ends on it.
struct Detection {
  std::vector<std::uint8_t> af;
  std::vector<float> score;  // the evidence for AF, from 0 to 1; NaN where the method could not judge
  // From a method that calibrates it: the chance that the episode around the beat is real.
  std::vector<float> confidence = {};
  std::optional<Rhythm> rhythm;  // of a strip, from the methods that class strips
};

struct Method {
  std::string_view name;
  bool needs_waveform;
  Detection (*detect)(const MethodInput&);
};

// Every method, the default first.
std::span<const Method> methods();

// Throws "unknown-method".
const Method& find_method(std::string_view name);

}  // namespace afscope
