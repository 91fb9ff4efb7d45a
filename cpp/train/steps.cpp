#include "train/steps.h"

namespace afscope::train {
namespace {

constexpr Step kSteps[] = {
    {"beats", train_beats}, {"quality", train_quality},     {"atrium", train_atrium},
    {"lsvm", train_lsvm},   {"histogram", train_histogram},
};

constexpr Protocol kProtocols[] = {
    {"beats", reproduce_beats},
    {"quality", reproduce_quality},
    {"lsvm", reproduce_lsvm},
    {"histogram", reproduce_histogram},
};

}  // namespace

std::span<const Step> steps() { return kSteps; }
std::span<const Protocol> protocols() { return kProtocols; }

}  // namespace afscope::train
