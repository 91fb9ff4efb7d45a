#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace afscope {

// The bytes of models/NAME.afm as built in, or none.
std::span<const std::uint8_t> embedded_model(std::string_view name);

// The bytes of the model in use. Throws "model-missing".
std::span<const std::uint8_t> model_bytes(std::string_view name);

// Puts a model in place of the embedded one, so that the trainer's later steps build on its earlier ones.
// No analysis may be running.
void replace_model(std::string_view name, std::vector<std::uint8_t> bytes);

}  // namespace afscope
