#include "models/selected_machine.h"

namespace afscope {

std::vector<float> SelectedMachine::decide(std::span<const float> row) const {
  std::vector<float> selected;
  selected.reserve(columns.size());
  for (const std::size_t column : columns) {
    ModelReader::require(column < row.size());
    selected.push_back(row[column]);
  }
  return machine.decide(selected);
}

void SelectedMachine::write(ModelWriter& writer) const {
  writer.octets(std::vector<std::uint8_t>(columns.begin(), columns.end()));
  machine.write(writer);
}

SelectedMachine SelectedMachine::read(ModelReader& reader) {
  const auto columns = reader.octets();
  SelectedMachine model{{columns.begin(), columns.end()}, KernelMachine::read(reader)};
  ModelReader::require(model.columns.size() == model.machine.width());
  return model;
}

}  // namespace afscope
