#include "train/data/vitaldb.h"

#include <algorithm>
#include <optional>

#include "core/error.h"
#include "io/strings.h"

namespace afscope::train {
namespace {

// Empty cells are kept.
std::vector<std::string_view> cells(std::string_view line) {
  std::vector<std::string_view> found;
  for (std::size_t first = 0; first <= line.size();) {
    const std::size_t comma = std::min(line.find(',', first), line.size());
    found.push_back(trim(line.substr(first, comma - first)));
    first = comma + 1;
  }
  return found;
}

Label label_of(std::string_view rhythm) {
  if (rhythm == "AFIB/AFL") return Label::kAf;
  return is_one_of(rhythm, {"", "Noise", "Unclassifiable"}) ? Label::kUnknown : Label::kNotAf;
}

}  // namespace

Reference load_vitaldb(const std::string& path) {
  const std::string text = read_file(path);
  const std::vector<std::string_view> lines = tokens(text, "\r\n");
  const auto names = cells(lines.empty() ? "" : lines.front());
  const auto column = [&](std::string_view name) -> std::size_t {
    // The first name may follow a byte-order mark.
    const auto found =
        std::find_if(names.begin(), names.end(), [&](auto cell) { return cell.ends_with(name); });
    if (found != names.end()) return found - names.begin();
    throw Error("no-annotations", "\"" + path + "\" has no column \"" + std::string(name) +
                                      "\". Keep only VitalDB annotation tables in its folder.");
  };
  const std::size_t time_column = column("time_second");
  const std::size_t type_column = column("beat_type");
  const std::size_t rhythm_column = column("rhythm_label");

  Reference reference;
  std::optional<double> start_s;
  for (const std::string_view line : lines) {
    const auto row = cells(line);
    if (row.size() != names.size() || row[type_column].empty()) continue;
    const std::optional<double> clock_s = to_number(row[time_column]);
    if (!clock_s) continue;
    start_s = start_s.value_or(*clock_s);
    const double time_s = *clock_s - *start_s;
    if (!reference.times_s.empty() && time_s <= reference.duration_s) continue;

    const std::string_view rhythm = row[rhythm_column];
    if (!reference.rhythms.empty()) reference.rhythms.back().span.end_s = time_s;
    if (reference.rhythms.empty() || reference.rhythms.back().name != rhythm) {
      reference.rhythms.push_back({{time_s, time_s}, std::string(rhythm), label_of(rhythm)});
    }
    reference.times_s.push_back(time_s);
    reference.symbols.push_back(row[type_column].front());
    reference.labels.push_back(label_of(rhythm));
    reference.duration_s = time_s;
  }
  if (reference.times_s.empty()) {
    throw Error("no-annotations", "\"" + path + "\" lists no beats. Take it out of the folder.");
  }
  return reference;
}

}  // namespace afscope::train
