#include "train/steps.h"

namespace afscope::train {
namespace {

constexpr Step kSteps[] = {
    {"lsvm", train_lsvm},
    {"histogram", train_histogram},
};

constexpr Protocol kProtocols[] = {
    {"lsvm", reproduce_lsvm},
    {"histogram", reproduce_histogram},
};

}  // namespace

std::span<const Step> steps() { return kSteps; }
std::span<const Protocol> protocols() { return kProtocols; }

}  // namespace afscope::train
