#include "io/sources.h"

#include <algorithm>
#include <cstring>

namespace afscope {
namespace {

// Enough to hide the cost of a call into JavaScript, and small enough to stay in the second-level cache.
constexpr std::size_t kReadAheadBytes = 384 << 10;

}  // namespace

std::size_t MemorySource::read(std::uint64_t offset, std::span<std::uint8_t> out) {
  if (offset >= bytes_.size()) return 0;
  return bytes_.copy(reinterpret_cast<char*>(out.data()), out.size(), static_cast<std::size_t>(offset));
}

std::string read_bytes(ByteSource& source, std::uint64_t offset, std::uint64_t count) {
  if (offset >= source.size() || count == 0) return {};
  std::string bytes(static_cast<std::size_t>(std::min(count, source.size() - offset)), '\0');
  bytes.resize(source.read(offset, {reinterpret_cast<std::uint8_t*>(bytes.data()), bytes.size()}));
  return bytes;
}

const std::uint8_t* ByteWindow::view(std::uint64_t offset, std::size_t count) {
  const std::uint64_t end = start_ + held_;
  if (offset >= start_ && offset + count <= end) return buffer_.data() + (offset - start_);

  const bool moving_on = offset >= start_ && offset <= end + kReadAheadBytes;
  const std::uint64_t left = source_->size() - std::min(offset, source_->size());
  const auto ahead = static_cast<std::size_t>(moving_on ? std::min<std::uint64_t>(left, kReadAheadBytes) : 0);
  const std::size_t wanted = std::max(count, ahead);
  if (buffer_.size() < wanted + kSlackBytes) buffer_.resize(wanted + kSlackBytes);

  const auto kept = static_cast<std::size_t>(offset >= start_ && offset < end ? end - offset : 0);
  if (kept > 0) std::memmove(buffer_.data(), buffer_.data() + (offset - start_), kept);
  held_ = 0;  // stays so if the read throws
  std::size_t filled = kept;
  if (left > kept) filled += source_->read(offset + kept, {buffer_.data() + kept, wanted - kept});
  std::fill(buffer_.data() + filled, buffer_.data() + wanted, 0);
  start_ = offset;
  held_ = wanted;
  return buffer_.data();
}

}  // namespace afscope
