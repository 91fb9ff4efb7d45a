#include "methods/method.h"

#include <array>
#include <string>

#include "core/error.h"
#include "methods/atrial.h"
#include "methods/fused.h"
#include "methods/histogram.h"
#include "methods/lsvm.h"
#include "methods/markov.h"
#include "methods/strip.h"

namespace afscope {
namespace {

constexpr std::array kMethods = {
    Method{"fused", false, detect_fused},   Method{"lsvm", false, detect_lsvm},
    Method{"markov", false, detect_markov}, Method{"histogram", false, detect_histogram},
    Method{"strip", true, detect_strip},    Method{"atrial", true, detect_atrial},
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
