#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"
#include "io/sources.h"

namespace afscope {
namespace {

class DiskSource final : public ByteSource {
 public:
  DiskSource(int descriptor, std::uint64_t size) : descriptor_(descriptor), size_(size) {}
  DiskSource(const DiskSource&) = delete;
  DiskSource& operator=(const DiskSource&) = delete;
  ~DiskSource() override { close(descriptor_); }

  std::uint64_t size() const override { return size_; }

  std::size_t read(std::uint64_t offset, std::span<std::uint8_t> out) override {
    std::size_t done = 0;
    while (done < out.size() && offset + done < size_) {
      const auto count =
          pread(descriptor_, out.data() + done, out.size() - done, static_cast<off_t>(offset + done));
      if (count <= 0)
        throw Error("read-failed", "The file changed or vanished while it was read. Try again.");
      done += static_cast<std::size_t>(count);
    }
    return done;
  }

 private:
  int descriptor_;
  std::uint64_t size_;
};

std::shared_ptr<ByteSource> open_if_there(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return nullptr;
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return nullptr;
  return std::make_shared<DiskSource>(descriptor, static_cast<std::uint64_t>(status.st_size));
}

}  // namespace

InputFile open_path(const std::string& path) {
  auto bytes = open_if_there(path);
  if (!bytes) throw Error("read-failed", "There is no readable file at " + path + ". Check the path.");
  const std::size_t name_at = path.rfind('/') + 1;
  return {
      path.substr(name_at), std::move(bytes),
      [folder = path.substr(0, name_at)](const std::string& name) { return open_if_there(folder + name); }};
}

}  // namespace afscope
