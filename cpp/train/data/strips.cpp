#include "train/data/strips.h"

#include <algorithm>
#include <map>
#include <optional>

#include "core/error.h"
#include "io/strings.h"
#include "io/wfdb/header.h"

namespace afscope::train {
namespace {

constexpr std::string_view kClassLetters = "NAO~";  // in the order of Rhythm
constexpr std::string_view kFibrillationCode = "164889003";
constexpr std::string_view kFlutterCode = "164890007";
constexpr std::string_view kSinusCode = "426783006";

std::map<std::string, Rhythm> label_table(const Record& record) {
  const std::string folder = record.path.substr(0, record.path.size() - record.name.size());
  std::map<std::string, Rhythm> table;
  for (const std::string& path : {folder + "REFERENCE-v3.csv", folder + "REFERENCE.csv"}) {
    if (!table.empty() || !file_exists(path)) continue;
    const std::string text = read_file(path);
    for (const std::string_view line : tokens(text, "\r\n")) {
      const auto cells = tokens(line, ", ");
      const std::size_t rhythm =
          cells.size() == 2 && cells[1].size() == 1 ? kClassLetters.find(cells[1]) : std::string_view::npos;
      if (rhythm == std::string_view::npos) {
        throw Error("no-annotations", "\"" + path + "\" has the line " + quote(line) +
                                          ". Each line must be a record's name, a comma, and N, A, O or ~.");
      }
      table.emplace(cells[0], static_cast<Rhythm>(rhythm));
    }
  }
  return table;
}

std::optional<Strip> diagnosed(const Record& record) {
  for (const std::string& comment : wfdb::parse_header(read_file(record.path + ".hea")).comments) {
    if (!trim(comment).starts_with("Dx:")) continue;
    const auto codes = tokens(trim(comment).substr(3), ", ");
    const auto has = [&](std::string_view code) { return std::count(codes.begin(), codes.end(), code) > 0; };
    if (has(kFibrillationCode)) return Strip{record, Rhythm::kAf};
    return Strip{record, has(kSinusCode) && codes.size() == 1 ? Rhythm::kNormal : Rhythm::kOther,
                 has(kFlutterCode)};
  }
  return std::nullopt;
}

}  // namespace

std::vector<Strip> label_strips(const std::vector<Record>& records) {
  if (records.empty()) return {};
  const std::map<std::string, Rhythm> table = label_table(records.front());
  std::vector<Strip> strips;
  for (const Record& record : records) {
    if (!table.empty()) {
      if (const auto found = table.find(record.name); found != table.end())
        strips.push_back({record, found->second});
    } else if (const auto strip = diagnosed(record)) {
      strips.push_back(*strip);
    } else if (record.unmarked == Unmarked::kAf) {
      strips.push_back({record, Rhythm::kAf});
    }
  }
  return strips;
}

}  // namespace afscope::train
