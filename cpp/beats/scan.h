#pragma once

#include <cstddef>
#include <optional>

#include "beats/track.h"
#include "core/progress.h"
#include "io/signal.h"

namespace afscope {

struct ScanOptions {
  std::optional<std::size_t> lead;  // use this lead alone; otherwise the scan chooses
};

// One streaming pass over an ECG: finds the beats and the time that cannot be read.
BeatTrack scan_ecg(Signal& signal, const ScanOptions& options = {},
                   const Progress& progress = ignore_progress);

}  // namespace afscope
