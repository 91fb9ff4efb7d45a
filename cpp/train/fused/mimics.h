#pragma once

#include "core/random.h"
#include "train/fused/series.h"

// Edits to interval series that the training side shows too seldom.
namespace afscope::train {

// Misses beats, adds false ones, misplaces some and drops a few seconds, each at its own rate.
Stretch with_detector_faults(const Stretch& clean, Random& random);

// Early beats, scattered or in bigeminy. A sinus rhythm keeps its time through them and AF has none to keep,
// which is all that tells the two apart.
void add_early_beats(Stretch& stretch, Random& random);

// AF as some AV nodes conduct it: less uneven than usual, or with short and long intervals by turns.
void organise_af(Stretch& stretch, Random& random);

// Hides the beat shapes, or gets some of them wrong as the scan does.
void blur_shapes(Stretch& stretch, Random& random);

// Another heart rate, up to that of exercise, and beats timed less exactly, as by a cheap or optical sensor.
// The databases' 128 Hz must not become a sign of anything.
void retime(Stretch& stretch, Random& random);

}  // namespace afscope::train
