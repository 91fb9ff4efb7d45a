#include "io/binary/frames.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace afscope {
namespace {

// A view spans no more samples than this. A minute of twelve leads at 1000 Hz fits, and so is fetched once
// for all leads; in wider frames, only the channel's own runs are fetched.
constexpr std::size_t kViewSamples = 1 << 20;

}  // namespace

FrameFile::FrameFile(std::shared_ptr<ByteSource> source, std::uint64_t first_byte, Coding coding,
                     std::size_t frame_samples)
    : first_byte_(first_byte),
      coding_(coding),
      frame_samples_(frame_samples),
      frames_(static_cast<std::int64_t>(
          samples_in(coding, source->size() - std::min(first_byte, source->size())) / frame_samples)),
      window_(std::move(source)) {}

FrameFile::View FrameFile::view(std::uint64_t first, std::size_t count) {
  const Packing packing = packing_of(coding_);
  const auto skipped = static_cast<std::size_t>(first % packing.samples);
  const std::size_t units = (skipped + count + packing.samples - 1) / packing.samples;
  return {window_.view(first_byte_ + first / packing.samples * packing.bytes, units * packing.bytes),
          skipped};
}

void FrameFile::read(const FrameSlot& slot, std::int64_t first, std::span<float> out) {
  const auto run = static_cast<std::int64_t>(slot.count);
  const auto present = static_cast<std::size_t>(
      std::clamp<std::int64_t>(frames_ * run - first, 0, static_cast<std::int64_t>(out.size())));
  std::fill(out.begin() + present, out.end(), std::numeric_limits<float>::quiet_NaN());
  out = out.first(present);

  while (!out.empty()) {
    const auto frame_start = static_cast<std::uint64_t>(first / run) * frame_samples_;
    auto within = static_cast<std::size_t>(first % run);
    const std::size_t frames =
        std::min((within + out.size() + slot.count - 1) / slot.count, kViewSamples / frame_samples_);
    std::size_t done = 0;
    if (frames == 0) {
      done = std::min({out.size(), slot.count - within, kViewSamples});
      const View part = view(frame_start + slot.offset + within, done);
      unpack(coding_, part.bytes, part.first, 1, slot.scale, out.first(done));
    } else if (const View all = view(frame_start, frames * frame_samples_); slot.count == 1) {
      done = frames;
      unpack(coding_, all.bytes, all.first + slot.offset, frame_samples_, slot.scale, out.first(done));
    } else {
      for (std::size_t frame = 0; frame < frames; ++frame, within = 0) {
        const std::size_t count = std::min(slot.count - within, out.size() - done);
        const std::size_t at = all.first + frame * frame_samples_ + slot.offset + within;
        unpack(coding_, all.bytes, at, 1, slot.scale, out.subspan(done, count));
        done += count;
      }
    }
    first += static_cast<std::int64_t>(done);
    out = out.subspan(done);
  }
}

}  // namespace afscope
