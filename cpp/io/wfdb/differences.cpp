#include "io/wfdb/differences.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "io/sources.h"

namespace afscope::wfdb {
namespace {

constexpr std::size_t kBlockSamples = 1 << 18;
constexpr std::size_t kBlockBytes = kBlockSamples * sizeof(std::uint32_t);

// Remembers the running sums at the start of each block that it has passed, so that a jump back is cheap.
class SummedSource final : public ByteSource {
 public:
  SummedSource(std::shared_ptr<ByteSource> steps, std::uint64_t first_byte,
               std::vector<std::uint16_t> signal_of_slot, std::vector<std::uint32_t> initial_counts)
      : steps_(std::move(steps)), first_byte_(first_byte), signal_of_slot_(std::move(signal_of_slot)) {
    sums_at_block_.push_back(std::move(initial_counts));
  }

  std::uint64_t size() const override {
    return (steps_->size() - std::min(first_byte_, steps_->size())) * sizeof(std::uint32_t);
  }

  std::size_t read(std::uint64_t offset, std::span<std::uint8_t> out) override {
    std::size_t done = 0;
    while (done < out.size() && offset + done < size()) {
      const auto block = static_cast<std::size_t>((offset + done) / kBlockBytes);
      const auto within = static_cast<std::size_t>((offset + done) % kBlockBytes);
      while (sums_at_block_.size() <= block) sum_block(sums_at_block_.size() - 1);
      sum_block(block);
      const std::size_t held = counts_.size() * sizeof(std::uint32_t);
      if (within >= held) break;
      const std::size_t count = std::min(out.size() - done, held - within);
      std::memcpy(out.data() + done, reinterpret_cast<const char*>(counts_.data()) + within, count);
      done += count;
    }
    return done;
  }

 private:
  void sum_block(std::size_t block) {
    const std::uint64_t first = std::uint64_t{block} * kBlockSamples;
    const std::string steps = read_bytes(*steps_, first_byte_ + first, kBlockSamples);
    std::vector<std::uint32_t> sums = sums_at_block_[block];
    counts_.resize(steps.size());
    for (std::size_t i = 0; i < steps.size(); ++i) {
      std::uint32_t& sum = sums[signal_of_slot_[(first + i) % signal_of_slot_.size()]];
      counts_[i] = sum += static_cast<std::int8_t>(steps[i]);
    }
    if (block + 1 == sums_at_block_.size()) sums_at_block_.push_back(std::move(sums));
  }

  std::shared_ptr<ByteSource> steps_;
  std::uint64_t first_byte_;
  std::vector<std::uint16_t> signal_of_slot_;
  std::vector<std::vector<std::uint32_t>> sums_at_block_;
  std::vector<std::uint32_t> counts_;
};

}  // namespace

std::shared_ptr<ByteSource> sum_differences(std::shared_ptr<ByteSource> steps, std::uint64_t first_byte,
                                            std::vector<std::uint16_t> signal_of_slot,
                                            std::vector<std::uint32_t> initial_counts) {
  return std::make_shared<SummedSource>(std::move(steps), first_byte, std::move(signal_of_slot),
                                        std::move(initial_counts));
}

}  // namespace afscope::wfdb
