#pragma once

#include <vector>

#include "beats/track.h"
#include "core/error.h"
#include "report/report.h"

namespace afscope {

// What a reader must know to weigh a verdict.
std::vector<Warning> warnings_about(const Findings& findings, const BeatTrack& track, Kind kind);

}  // namespace afscope
