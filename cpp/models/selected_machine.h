#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "models/kernel_machine.h"

namespace afscope {

// A kernel machine over the features that a selection step kept.
struct SelectedMachine {
  std::vector<std::size_t> columns;  // below 256
  KernelMachine machine;

  // Of one row with all the candidate features.
  std::vector<float> decide(std::span<const float> row) const;

  void write(ModelWriter& writer) const;
  static SelectedMachine read(ModelReader& reader);
};

}  // namespace afscope
