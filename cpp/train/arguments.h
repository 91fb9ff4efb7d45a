#pragma once

#include <initializer_list>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace afscope::train {

// The words after a command's name. Every complaint is an Error with the code "usage".
class Arguments {
 public:
  Arguments(std::span<const std::string> words, std::initializer_list<std::string_view> with_value,
            std::initializer_list<std::string_view> switches = {});

  bool has(std::string_view option) const { return values_.contains(option); }
  // The last value given, or `fallback`.
  std::string value(std::string_view option, std::string fallback = {}) const;
  std::vector<std::string> values(std::string_view option) const;
  // The one word that belongs to no option.
  const std::string& folder() const { return folder_; }

 private:
  std::map<std::string, std::vector<std::string>, std::less<>> values_;
  std::string folder_;
};

[[noreturn]] void refuse_usage(const std::string& message);

}  // namespace afscope::train
