#include "train/arguments.h"

#include <utility>

#include "core/error.h"
#include "io/strings.h"

namespace afscope::train {

void refuse_usage(const std::string& message) { throw Error("usage", message); }

Arguments::Arguments(std::span<const std::string> words, std::initializer_list<std::string_view> with_value,
                     std::initializer_list<std::string_view> switches) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (is_one_of(word, switches)) {
      values_[word].emplace_back();
    } else if (is_one_of(word, with_value)) {
      if (++i == words.size()) refuse_usage(word + " needs a value.");
      values_[word].push_back(words[i]);
    } else if (word.starts_with('-') || !folder_.empty()) {
      refuse_usage("This command does not take " + quote(word) + ".");
    } else {
      folder_ = word;
    }
  }
  if (folder_.empty()) refuse_usage("Name a folder.");
}

std::string Arguments::value(std::string_view option, std::string fallback) const {
  return has(option) ? values(option).back() : std::move(fallback);
}

std::vector<std::string> Arguments::values(std::string_view option) const {
  const auto found = values_.find(option);
  return found == values_.end() ? std::vector<std::string>{} : found->second;
}

}  // namespace afscope::train
