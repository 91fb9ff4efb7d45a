#include "methods/method.h"

#include <array>
#include <string>

#include "core/error.h"
#include "methods/histogram.h"
#include "methods/lsvm.h"

namespace afscope {
namespace {

constexpr std::array kMethods = {
    Method{"lsvm", false, detect_lsvm},
    Method{"histogram", false, detect_histogram},
};

}  // namespace

std::span<const Method> methods() { return kMethods; }

const Method& find_method(std::string_view name) {
  std::string names;
  for (const Method& method : kMethods) {
    if (method.name == name) return method;
    names.append(names.empty() ? "" : ", ").append(method.name);
  }
  throw Error("unknown-method",
              "There is no method \"" + std::string(name) + "\". Choose one of: " + names + ".");
}

}  // namespace afscope
