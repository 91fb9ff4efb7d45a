#include "io/retimed_signal.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace afscope {
namespace {

class RetimedSignal final : public Signal {
 public:
  RetimedSignal(std::unique_ptr<Signal> source, double rate)
      : source_(std::move(source)), step_(source_->rate_hz / rate) {
    rate_hz = rate;
    leads = source_->leads;
    length = std::llround(static_cast<double>(source_->length) / step_);
  }

  void read(std::size_t lead, std::int64_t first, std::span<float> out) override {
    const auto position = [&](std::size_t i) {
      return std::min((static_cast<double>(first) + static_cast<double>(i)) * step_,
                      static_cast<double>(source_->length - 1));
    };
    const auto from = static_cast<std::int64_t>(position(0));
    block_.resize(
        static_cast<std::size_t>(static_cast<std::int64_t>(std::ceil(position(out.size()))) - from + 1));
    source_->read(lead, from, block_);
    for (std::size_t i = 0; i < out.size(); ++i) {
      const double at = position(i) - static_cast<double>(from);
      const float before = block_[static_cast<std::size_t>(at)];
      const float after = block_[static_cast<std::size_t>(std::ceil(at))];
      out[i] = before + static_cast<float>(at - std::floor(at)) * (after - before);
    }
  }

 private:
  std::unique_ptr<Signal> source_;
  double step_;  // source samples for each of ours
  std::vector<float> block_;
};

}  // namespace

std::unique_ptr<Signal> retime(std::unique_ptr<Signal> signal, double rate_hz) {
  return std::make_unique<RetimedSignal>(std::move(signal), rate_hz);
}

}  // namespace afscope
