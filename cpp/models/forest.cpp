#include "models/forest.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace afscope {

Forest::Forest(Layout layout) : layout_(std::move(layout)) {
  nodes_.resize(layout_.features.size());
  levels_.resize(nodes_.size());
  std::vector<Tree> pending;  // places that wait for their node, with their depth
  std::uint32_t used = 0;
  std::size_t split = 0;
  std::size_t leaf = 0;
  for (const std::uint8_t feature : layout_.features) {
    if (pending.empty()) {
      trees_.push_back({used++, 0});
      pending.push_back(trees_.back());
    }
    const auto [place, depth] = pending.back();
    pending.pop_back();
    ModelReader::require(place < nodes_.size());
    if (feature == kLeaf) {
      ModelReader::require(leaf < layout_.leaves.size());
      nodes_[place] = {std::numeric_limits<float>::infinity(), 0, place};
      levels_[place] = layout_.leaves[leaf++];
      trees_.back().depth = std::max(trees_.back().depth, depth);
    } else {
      ModelReader::require(feature < width() && split < layout_.cut_index.size() &&
                           layout_.cut_index[split] < layout_.cuts[feature].size());
      nodes_[place] = {layout_.cuts[feature][layout_.cut_index[split++]], feature, used};
      pending.push_back({used + 1, depth + 1});
      pending.push_back({used, depth + 1});
      used += 2;
    }
  }
  ModelReader::require(pending.empty() && !trees_.empty() && width() > 0);
}

float Forest::probability(std::span<const float> row) const {
  const auto step = [&](std::uint32_t place) -> std::uint32_t {
    const Node node = nodes_[place];
    return node.lower_child + (row[node.feature] > node.threshold ? 1 : 0);
  };
  std::uint32_t total = 0;
  std::size_t t = 0;
  // Four walks at once hide the wait for each load.
  for (; t + 4 <= trees_.size(); t += 4) {
    const Tree* four = &trees_[t];
    std::uint32_t a = four[0].root, b = four[1].root, c = four[2].root, d = four[3].root;
    for (auto left = std::max({four[0].depth, four[1].depth, four[2].depth, four[3].depth}); left > 0;
         --left) {
      a = step(a);
      b = step(b);
      c = step(c);
      d = step(d);
    }
    total += levels_[a] + levels_[b] + levels_[c] + levels_[d];
  }
  for (; t < trees_.size(); ++t) {
    std::uint32_t place = trees_[t].root;
    for (auto left = trees_[t].depth; left > 0; --left) place = step(place);
    total += levels_[place];
  }
  return static_cast<float>(total) / (kLeafLevels * static_cast<float>(trees_.size()));
}

void Forest::write(ModelWriter& writer) const {
  writer.count(width());
  for (const auto& cuts : layout_.cuts) writer.floats(cuts);
  writer.octets(layout_.features);
  writer.octets(layout_.cut_index);
  writer.octets(layout_.leaves);
}

Forest Forest::read(ModelReader& reader) {
  Layout layout;
  for (std::size_t left = reader.count(); left > 0; --left) layout.cuts.push_back(reader.floats());
  for (auto* part : {&layout.features, &layout.cut_index, &layout.leaves}) {
    const auto octets = reader.octets();
    part->assign(octets.begin(), octets.end());
  }
  return Forest(std::move(layout));
}

}  // namespace afscope
