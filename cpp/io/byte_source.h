#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>

namespace afscope {

// Random access to the bytes of a file that may be far larger than memory. A call may be slow to start
// (it can cross into JavaScript), so readers ask for tens of kilobytes or more at a time.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  virtual std::uint64_t size() const = 0;
  // Returns the count read, which is short only at the end of the file. Throws "read-failed".
  virtual std::size_t read(std::uint64_t offset, std::span<std::uint8_t> out) = 0;
};

// A file to open, and the way to the files beside it (a WFDB header names its signal files).
struct InputFile {
  std::string name;
  std::shared_ptr<ByteSource> bytes;
  // Returns null where there is no such file.
  std::function<std::shared_ptr<ByteSource>(const std::string& name)> open_sibling;
};

}  // namespace afscope
