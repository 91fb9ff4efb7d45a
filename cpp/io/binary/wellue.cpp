// The raw file of a Wellue (Viatom, Lepu) ER1 or ER2: a date, a stream of differences, and a trailer.
#include <algorithm>
#include <limits>
#include <utility>

#include "io/binary/bytes.h"
#include "io/calendar.h"
#include "io/formats.h"
#include "io/limits.h"
#include "io/sources.h"

namespace afscope {
namespace {

constexpr std::size_t kHeaderBytes = 10;
constexpr std::size_t kTrailerBytes = 20;
constexpr double kRateHz = 125;
constexpr float kCountsPerMv = 405.35F;
constexpr std::int16_t kNoSignal = 32767;
constexpr std::size_t kBlockSamples = 1 << 15;
constexpr std::size_t kLongestCodeBytes = 3;

// Decodes block by block from places noted in a first pass, so that days of signal are never held.
class DeltaSignal final : public Signal {
 public:
  DeltaSignal(std::shared_ptr<ByteSource> source, std::uint64_t end, const Progress& progress)
      : window_(std::move(source)), end_(end) {
    rate_hz = kRateHz;
    leads = {{"ECG"}};
    for (Place place{kHeaderBytes, 0}; place.offset < end_;) {
      places_.push_back(place);
      place = decode(places_.size() - 1);
      length += static_cast<std::int64_t>(block_.size());
      progress(static_cast<double>(place.offset) / static_cast<double>(end_));
    }
  }

  void read(std::size_t /*lead*/, std::int64_t first, std::span<float> out) override {
    while (!out.empty()) {
      const auto block = static_cast<std::size_t>(first / kBlockSamples);
      const auto within = static_cast<std::size_t>(first % kBlockSamples);
      if (block != decoded_) decode(block);
      if (within >= block_.size())
        throw Error("read-failed", "The file changed while it was read. Open it again.");
      const std::size_t count = std::min(out.size(), block_.size() - within);
      std::copy_n(block_.data() + within, count, out.data());
      out = out.subspan(count);
      first += static_cast<std::int64_t>(count);
    }
  }

 private:
  struct Place {
    std::uint64_t offset;
    std::int16_t value;
  };

  // Returns the place after the block.
  Place decode(std::size_t block) {
    const Place start = places_[block];
    const auto size = static_cast<std::size_t>(
        std::min<std::uint64_t>(end_ - start.offset, kBlockSamples * kLongestCodeBytes));
    const std::uint8_t* const bytes = window_.view(start.offset, size + kLongestCodeBytes);
    std::int16_t value = start.value;
    std::size_t at = 0;
    block_.clear();
    while (at < size && block_.size() < kBlockSamples) {
      const std::uint8_t code = bytes[at++];
      if (code == 0x80) {
        value = static_cast<std::int16_t>(bytes[at] | bytes[at + 1] << 8);
        at += 2;
      } else if (code == 0x7F || code == 0x81) {
        value = static_cast<std::int16_t>(value + (code == 0x7F ? 1 : -1) * (127 + bytes[at++]));
      } else {
        value = static_cast<std::int16_t>(value + static_cast<std::int8_t>(code));
      }
      if (at <= size)
        block_.push_back(value == kNoSignal ? std::numeric_limits<float>::quiet_NaN()
                                            : static_cast<float>(value) / kCountsPerMv);
    }
    decoded_ = block;
    return {start.offset + std::min(at, size), value};
  }

  ByteWindow window_;
  std::uint64_t end_;
  std::vector<Place> places_;
  std::vector<float> block_;
  std::size_t decoded_ = 0;
};

bool has_trailer(ByteSource& source) {
  return source.size() >= kHeaderBytes + kTrailerBytes &&
         read_bytes(source, source.size() - 4, 4) == "\x38\x04\x5A\xA5";
}

std::optional<std::string> start_in(std::string_view header) {
  const auto byte = [&](std::size_t at) { return static_cast<int>(u8_at(header, at)); };
  return iso_time({i16_at(header, 1), byte(3), byte(4)}, byte(5), byte(6), byte(7));
}

// The signature is at the end, so a file that is cut off is known by its header: a version, a date, two
// zeros.
bool is_wellue(const ReadRequest& request) {
  const std::string_view head = request.head;
  return has_trailer(*request.file.bytes) ||
         (head.size() > kHeaderBytes && head[0] == 1 && u16_at(head, 8) == 0 && u16_at(head, 1) >= 2015 &&
          u16_at(head, 1) < 2100 && start_in(head));
}

Recordings read_wellue(const ReadRequest& request) {
  ByteSource& source = *request.file.bytes;
  if (static_cast<double>(source.size()) > limits::kMaxDurationS * kRateHz * kLongestCodeBytes)
    refuse_over_limit("days", limits::kMaxDays);
  const bool whole = has_trailer(source);
  Recording recording;
  recording.format = "wellue";
  recording.start_time = start_in(request.head);
  recording.signal = std::make_unique<DeltaSignal>(
      request.file.bytes, source.size() - (whole ? kTrailerBytes : 0), request.progress);
  if (!whole) recording.warnings.push_back(cut_off_warning());
  return only(std::move(recording));
}

}  // namespace

const Format kWellue{is_wellue, read_wellue};

}  // namespace afscope
