#include "train/steps.h"

namespace afscope::train {
namespace {

constexpr Step kSteps[] = {
    {"beats", train_beats},         {"quality", train_quality}, {"atrium", train_atrium},
    {"lsvm", train_lsvm},           {"markov", train_markov},   {"lsvm", train_lsvm},
    {"histogram", train_histogram}, {"lsvm", train_lsvm},       {"strip", train_strip},
    {"lsvm", train_lsvm},           {"atrial", train_atrial},
};

constexpr Protocol kProtocols[] = {
    {"beats", reproduce_beats},   {"quality", reproduce_quality},     {"lsvm", reproduce_lsvm},
    {"markov", reproduce_markov}, {"histogram", reproduce_histogram}, {"strip", reproduce_strip},
    {"atrial", reproduce_atrial},
};

}  // namespace

std::span<const Step> steps() { return kSteps; }
std::span<const Protocol> protocols() { return kProtocols; }

}  // namespace afscope::train
