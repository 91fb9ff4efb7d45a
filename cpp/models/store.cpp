#include "models/store.h"

#include <map>
#include <string>
#include <utility>

#include "core/error.h"

namespace afscope {
namespace {

auto& replacements() {
  static std::map<std::string, std::vector<std::uint8_t>, std::less<>> models;
  return models;
}

}  // namespace

std::span<const std::uint8_t> model_bytes(std::string_view name) {
  if (const auto found = replacements().find(name); found != replacements().end()) return found->second;
  const auto bytes = embedded_model(name);
  if (bytes.empty()) {
    throw Error("model-missing",
                "This build has no model \"" + std::string(name) + "\". Train it, then rebuild.");
  }
  return bytes;
}

void replace_model(std::string_view name, std::vector<std::uint8_t> bytes) {
  replacements()[std::string(name)] = std::move(bytes);
}

}  // namespace afscope
