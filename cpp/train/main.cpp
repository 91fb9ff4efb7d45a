#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

#include "core/error.h"
#include "io/strings.h"
#include "models/store.h"
#include "pipeline/analyzer.h"
#include "train/arguments.h"
#include "train/scoring/database_score.h"
#include "train/scoring/figures.h"
#include "train/scoring/json.h"
#include "train/steps.h"

namespace afscope::train {
namespace {

constexpr const char* kUsage = R"(Usage:
  afscope-train train DATA [--only NAME]... [--add FOLDER]... [--out DIR] [--seed N]
      Trains the models on the training side of the databases under DATA, and on the annotated WFDB
      records in each added FOLDER. Writes DIR/NAME.afm (default: models).
  afscope-train score FOLDER [--method NAME] [--annotator EXT] [--held-out] [--json]
  afscope-train score FOLDER --results FILE [--json]
      Scores a method, or the output of "afscope analyze --json --beats", on the annotated records in
      FOLDER. The method starts from the ECG, or with --annotator from the beats in the files RECORD.EXT.
      --held-out keeps to the records that no shipped model has seen.
  afscope-train reproduce DATA [--only NAME]... [--seed N]
      Reruns the papers' own protocols.

  --use NAME=FOLDER  train, reproduce: takes the database NAME from FOLDER
  --models DIR       uses the models in DIR in place of the built-in ones
  AFSCOPE_THREADS    limits the threads; the results don't depend on it
)";

using CommandLine = std::span<const std::string>;

Folders folders_of(const Arguments& arguments) {
  Folders folders{arguments.folder()};
  for (const std::string& pair : arguments.values("--use")) {
    const std::size_t sign = pair.find('=');
    if (sign == std::string::npos) refuse_usage("--use needs NAME=FOLDER, such as afdb=my-records.");
    folders.elsewhere[pair.substr(0, sign)] = pair.substr(sign + 1);
  }
  return folders;
}

std::uint64_t seed_of(const Arguments& arguments) {
  const auto seed = to_integer(arguments.value("--seed", "1"));
  if (!seed) refuse_usage("--seed needs a whole number.");
  return *seed;
}

// The steps or protocols that --only names, or all.
template <class Entry>
std::vector<Entry> chosen(std::span<const Entry> table, const Arguments& arguments) {
  const std::vector<std::string> wanted = arguments.values("--only");
  std::vector<Entry> entries;
  std::string names;
  for (const Entry& entry : table) {
    names.append(names.empty() ? "" : ", ").append(entry.name);
    if (wanted.empty() || std::count(wanted.begin(), wanted.end(), entry.name) > 0) entries.push_back(entry);
  }
  for (const std::string& name : wanted) {
    if (std::none_of(table.begin(), table.end(), [&](const Entry& entry) { return entry.name == name; })) {
      refuse_usage("--only takes one of " + names + ", not " + quote(name) + ".");
    }
  }
  return entries;
}

void load_models(const Arguments& arguments) {
  if (!arguments.has("--models")) return;
  bool any = false;
  for (const Step& step : steps()) {
    const std::string path = arguments.value("--models") + "/" + std::string(step.name) + ".afm";
    if (!file_exists(path)) continue;
    const std::string bytes = read_file(path);
    replace_model(step.name, {bytes.begin(), bytes.end()});
    any = true;
  }
  if (!any)
    throw Error("model-missing", "There is no model in \"" + arguments.value("--models") +
                                     "\". Name the folder given to \"train --out\".");
}

// By way of another name, so that a failure leaves the old model whole.
void write_model(const std::string& path, const ModelBytes& bytes) {
  const std::string partial = path + ".partial";
  std::FILE* file = std::fopen(partial.c_str(), "wb");
  const bool written = file != nullptr && std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
  if (file == nullptr || std::fclose(file) != 0 || !written) {
    throw Error("write-failed", "\"" + path + "\" could not be written. Choose another folder with --out.");
  }
  std::filesystem::rename(partial, path);
}

void train(CommandLine words) {
  const Arguments arguments(words, {"--only", "--add", "--use", "--out", "--seed", "--models"});
  const TrainingData data(folders_of(arguments), arguments.values("--add"));
  const std::string folder = arguments.value("--out", "models");
  load_models(arguments);
  for (const Step& step : chosen(steps(), arguments)) {
    const std::string path = folder + "/" + std::string(step.name) + ".afm";
    std::filesystem::create_directories(folder);
    std::puts(std::string(step.name).c_str());
    Stopwatch stopwatch;
    const ModelBytes bytes = step.train(data, seed_of(arguments));
    write_model(path, bytes);
    replace_model(step.name, bytes);
    std::printf("  wrote %s: %zu bytes in %.0f s\n", path.c_str(), bytes.size(), stopwatch.lap_ms() / 1000);
  }
}

void score(CommandLine words) {
  const Arguments arguments(words, {"--method", "--annotator", "--results", "--models"},
                            {"--held-out", "--json"});
  if (arguments.has("--results") &&
      (arguments.has("--method") || arguments.has("--annotator") || arguments.has("--models"))) {
    refuse_usage("--results scores an analysis that is done: leave out --method, --annotator and --models.");
  }
  load_models(arguments);
  std::vector<Record> records = list_records(arguments.folder());
  if (arguments.has("--held-out"))
    std::erase_if(records, [](const Record& record) { return !record.held_out; });
  if (records.empty()) refuse_usage("No record of this folder is listed as held out. Leave out --held-out.");

  const Method& method =
      arguments.has("--method") ? find_method(arguments.value("--method")) : methods().front();
  const std::vector<Score> scores = arguments.has("--results")
                                        ? score_results(records, read_file(arguments.value("--results")))
                                        : score_method(records, method, arguments.value("--annotator"));
  std::fputs((arguments.has("--json") ? score_json(scores) : score_table(scores)).c_str(), stdout);
}

void reproduce(CommandLine words) {
  const Arguments arguments(words, {"--only", "--use", "--seed", "--models"});
  load_models(arguments);
  for (const Protocol& protocol : chosen(protocols(), arguments)) {
    std::puts(std::string(protocol.name).c_str());
    protocol.run(folders_of(arguments), seed_of(arguments));
  }
}

void run(const std::vector<std::string>& words) {
  if (words.empty()) refuse_usage("Name a command.");
  const CommandLine rest = CommandLine(words).subspan(1);
  if (std::count(words.begin(), words.end(), "--help") > 0) {
    std::fputs(kUsage, stdout);
  } else if (words[0] == "train") {
    train(rest);
  } else if (words[0] == "score") {
    score(rest);
  } else if (words[0] == "reproduce") {
    reproduce(rest);
  } else {
    refuse_usage("There is no command " + quote(words[0]) + ".");
  }
}

}  // namespace
}  // namespace afscope::train

int main(int count, char** words) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    afscope::train::run({words + 1, words + count});
    return 0;
  } catch (const afscope::Error& error) {
    const bool usage = error.code() == "usage";
    std::fprintf(stderr, "%s\n%s", error.what(), usage ? afscope::train::kUsage : "");
    return usage ? 2 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
