#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace afscope {

// A refusal. The code is stable and kebab-case; the message says what was found, where, and what to do.
class Error : public std::runtime_error {
 public:
  Error(std::string code, const std::string& message) : std::runtime_error(message), code_(std::move(code)) {}
  const std::string& code() const { return code_; }

 private:
  std::string code_;
};

// Something the user should know about a result that still stands.
struct Warning {
  std::string code;
  std::string message;
};

}  // namespace afscope
