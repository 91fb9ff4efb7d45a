#pragma once

#include <string>

#include "train/data/reference.h"

namespace afscope::train {

// A table of the VitalDB Arrhythmia Database. It gives AF and flutter one label, which counts as AF here.
Reference load_vitaldb(const std::string& path);

}  // namespace afscope::train
