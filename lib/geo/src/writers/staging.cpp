#include "writers/staging.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <fstream>

#include "text.hpp"

namespace ngspm::detail {
namespace fs = std::filesystem;
namespace {

/// Through links, so that the file is replaced and not the link.
fs::path resolved(const std::string& path) {
  std::error_code error;
  const fs::path result = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : result;
}

fs::path folder_of(const std::string& path) {
  const fs::path place = resolved(path);
  return place.parent_path() / ("." + place.filename().string().substr(0, 200) + ".ngspm-partial");
}

}  // namespace

void Protection::check(const fs::path& path) const {
  std::error_code error;
  if (!fs::exists(path, error)) return;
  if (std::ranges::any_of(
          inputs, [&](const std::string& input) { return fs::equivalent(path, input, error); })) {
    fail(path.string(), ": it is also an input; choose another name for the output");
  }
  if (!fs::is_regular_file(path, error))
    fail(path.string(), ": it is a folder or a device; name a file");
  if (!overwrite) fail(path.string(), ": it exists; give -overwrite to replace it");
}

fs::path Staging::kept_folder(const std::string& path) { return folder_of(path) / "kept"; }

Staging::Staging(const std::string& path, Protection protection)
    : path_(resolved(path)), folder_(folder_of(path)), protection_(std::move(protection)) {
  if (path.empty() || path.starts_with("/vsi"))
    fail("'", path, "' cannot be written whole or not at all; name a file on a disk");
  protection_.check(path);
  std::error_code error;
  fs::create_directory(folder_, error);
  if (!error) lock_ = open((folder_ / "lock").c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0666);
  if (lock_ < 0) {
    const std::string cause = error ? error.message() : std::strerror(errno);
    fs::remove(folder_, error);
    fail(path, ": its folder cannot be written (", cause,
         "); make the folder, or choose one that has room and may be written");
  }
  // Some cluster file systems have no locks; there the run goes ahead without.
  if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(lock_);
    fail(path, ": another output or another run is writing it; choose another name, or wait");
  }
  fs::remove_all(folder_ / "out", error);
  fs::create_directory(folder_ / "out", error);
}

Staging::~Staging() {
  std::error_code ignored;
  const bool keep = !committed_ && fs::exists(folder_ / "kept", ignored) &&
                    !fs::is_empty(folder_ / "kept", ignored);
  fs::remove_all(keep ? folder_ / "out" : folder_, ignored);
  close(lock_);
}

void Staging::commit() {
  std::vector<fs::path> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_ / "out"))
    names.push_back(entry.path().filename());
  std::partition(names.begin(), names.end(), [&](const fs::path& name) {
    return name != path_.filename();
  });  // the main file last
  for (const fs::path& name : names) check_companion(name.string());

  std::error_code error;
  // GDAL would take an earlier output's statistics and overviews for the new one's.
  for (const char* ending : {".aux.xml", ".ovr"}) {
    if (protection_.overwrite) fs::remove(path_.string() + ending, error);
  }
  for (const fs::path& name : names) {
    fs::rename(folder_ / "out" / name, path_.parent_path() / name, error);
    if (error)
      fail((path_.parent_path() / name).string(), ": it cannot be put in place (", error.message(),
           "); check the folder's permissions");
  }
  committed_ = true;
}

void write_bytes(const fs::path& path, std::string_view bytes) {
  std::ofstream file(path, std::ios::binary);
  file.write(bytes.data(), std::ssize(bytes));
  file.close();
  if (!file)
    fail("it cannot be written (", std::strerror(errno), "); check that the disk has room");
}

}  // namespace ngspm::detail
