#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "io/byte_source.h"

namespace afscope {

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::string bytes) : bytes_(std::move(bytes)) {}
  std::uint64_t size() const override { return bytes_.size(); }
  std::size_t read(std::uint64_t offset, std::span<std::uint8_t> out) override;

 private:
  std::string bytes_;
};

// A file on disk, with the files of its folder as siblings. For native programs. Throws "read-failed".
InputFile open_path(const std::string& path);

// Up to `count` bytes from `offset`. Allocates no more than the file holds, whatever `count` claims.
std::string read_bytes(ByteSource& source, std::uint64_t offset, std::uint64_t count);

// A view into a source that reads ahead, so that a reader moving forward fetches each byte once.
class ByteWindow {
 public:
  // A vector load may run this far past the bytes asked for.
  static constexpr std::size_t kSlackBytes = 16;

  explicit ByteWindow(std::shared_ptr<ByteSource> source) : source_(std::move(source)) {}

  // Valid until the next call. Bytes past the end of the file are zero.
  const std::uint8_t* view(std::uint64_t offset, std::size_t count);

 private:
  std::shared_ptr<ByteSource> source_;
  std::vector<std::uint8_t> buffer_;
  std::uint64_t start_ = 0;
  std::size_t held_ = 0;
};

}  // namespace afscope
