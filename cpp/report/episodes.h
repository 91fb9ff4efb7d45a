#pragma once

#include "beats/track.h"
#include "methods/method.h"
#include "report/spans.h"

namespace afscope {

// A method's calls on beats, turned into time.
struct Timeline {
  Spans analysed;  // readable, and judged by the method
  Spans episodes;  // may bridge short stretches that were not analysed
};

Spans readable_time(const BeatTrack& track);

Timeline timeline_of(const BeatTrack& track, const Detection& detection);

}  // namespace afscope
