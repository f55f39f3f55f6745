#include "formats/numpy/archive.hpp"

#include <zip.h>

#include <memory>

namespace ngspm::detail {
namespace {

constexpr zip_int64_t kMostMembers = 1000;
constexpr double kMostBytes = 16e9;

std::shared_ptr<zip_t> open_archive(const std::string& path) {
  int code = 0;
  zip_t* archive = zip_open(path.c_str(), ZIP_RDONLY, &code);
  if (archive) return {archive, zip_discard};
  zip_error_t error;
  zip_error_init_with_code(&error, code);
  const std::string reason = zip_error_strerror(&error);
  zip_error_fini(&error);
  fail("it is no whole archive (", reason, "); copy it again, or save it with numpy.savez");
}

class MemberStream {
 public:
  MemberStream(const std::string& path, const zip_stat_t& member, std::string name)
      : archive_(open_archive(path)),
        file_(zip_fopen_index(archive_.get(), member.index, 0), zip_fclose),
        name_(std::move(name)),
        size_(member.size) {
    if (!file_) refuse(zip_strerror(archive_.get()));
  }

  void read(std::size_t offset, std::span<char> bytes) {
    std::vector<char> skipped(std::min<std::size_t>(offset - at_, 1U << 20U));
    while (at_ < offset) take({skipped.data(), std::min(skipped.size(), offset - at_)});
    take(bytes);
    // The checksum is compared when the end is met.
    char beyond = 0;
    if (at_ == size_ && zip_fread(file_.get(), &beyond, 1) != 0)
      refuse(zip_file_strerror(file_.get()));
  }

 private:
  [[noreturn]] void refuse(const char* reason) const {
    fail("its array ", name_, " cannot be unpacked (", reason, "); copy or save the file again");
  }

  void take(std::span<char> bytes) {
    const zip_int64_t count = zip_fread(file_.get(), bytes.data(), bytes.size());
    if (count != std::ssize(bytes))
      refuse(count < 0 ? zip_file_strerror(file_.get()) : "it ends too soon");
    at_ += bytes.size();
  }

  std::shared_ptr<zip_t> archive_;
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file_;
  std::string name_;
  std::size_t size_, at_ = 0;
};

}  // namespace

std::vector<Member> members_of(const std::string& path) {
  const std::shared_ptr<zip_t> archive = open_archive(path);
  const zip_int64_t count = zip_get_num_entries(archive.get(), 0);
  if (count > kMostMembers)
    fail("it holds ", count, " arrays, past the limit of ", kMostMembers,
         "; save the model's alone");
  std::vector<Member> members;
  for (zip_int64_t n = 0; n < count; ++n) {
    zip_stat_t member;
    if (zip_stat_index(archive.get(), n, 0, &member) != 0)
      fail("its list of arrays is damaged; copy it again");
    const std::string name = member.name;
    if (static_cast<double>(member.size) > kMostBytes)
      fail("its array ", name, " unpacks to ", brief(static_cast<double>(member.size) / 1e9),
           " GB, past the limit of ", kMostBytes / 1e9, " GB; save it with numpy.save instead");
    members.push_back({name, member.size, [=]() -> ReadBytes {
                         return [stream = std::make_shared<MemberStream>(path, member, name)](
                                    std::size_t offset, std::span<char> bytes) {
                           stream->read(offset, bytes);
                         };
                       }});
  }
  return members;
}

}  // namespace ngspm::detail
