#include "output/staging.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <random>

#include "base/gdal_support.hpp"
#include "base/words.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace fs = std::filesystem;
namespace {

/// Through links, so that the file is replaced and not the link.
fs::path resolved(std::string path) {
  // A name that no other user can foresee.
  static const std::string kPiped = text("ngspm-", std::random_device()(), std::random_device()());
  std::error_code error;
  if (is_standard_output(path)) return fs::temp_directory_path(error) / kPiped;
  while (path.size() > 1 && path.ends_with('/')) path.pop_back();
  const fs::path result = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : result;
}

fs::path folder_of(const std::string& path) {
  const fs::path place = resolved(path);
  return place.parent_path() / ("." + place.filename().string().substr(0, 200) + ".ngspm-partial");
}

/// The one kind of output that is a folder.
bool is_zarr(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path / ".zgroup", ignored) || fs::exists(path / "zarr.json", ignored);
}

/// What GDAL would take from an earlier output for the new one's: its CRS, statistics or index.
std::vector<fs::path> sidecars_of(const fs::path& path) {
  std::vector<fs::path> sidecars;
  for (const char* ending : {".aux.xml", ".ovr", ".msk"})
    sidecars.emplace_back(path.string() + ending);
  // The rest may as well belong to another file of the same stem.
  std::error_code ignored;
  for (const char* extension : {"shp", "asc", "bil", "bip", "bsq", "flt"}) {
    const fs::path other = fs::path(path).replace_extension(extension);
    if (other != path && fs::exists(other, ignored)) return sidecars;
  }
  for (const char* extension : {"prj", "cpg", "qix", "sbn", "sbx", "stx", "tfw", "wld"}) {
    const fs::path beside = fs::path(path).replace_extension(extension);
    if (fs::exists(beside, ignored) && Protection{false, files_of(path)}.is_input(beside))
      sidecars.push_back(beside);
  }
  return sidecars;
}

}  // namespace

bool Protection::is_input(const fs::path& path) const {
  std::error_code ignored;
  return std::ranges::any_of(inputs, [&](const std::string& input) {
    // A name such as ZARR:"a.zarr":/vp leads into a folder.
    return fs::equivalent(path, input.starts_with("/vsistdin") ? "/dev/stdin" : input, ignored) ||
           (is_zarr(path) && input.find(resolved(path).filename().string()) != std::string::npos);
  });
}

void Protection::check(const fs::path& path) const {
  std::error_code error;
  if (!fs::exists(path, error)) return;
  if (is_input(path))
    fail(path.string(), ": it is also an input; choose another name for the output");
  if (!fs::is_regular_file(path, error) && !is_zarr(path))
    fail(path.string(), ": it is a folder or a device; name a file");
  if (!overwrite)
    fail(path.string(), ": it exists; choose another name, or replace it with `overwrite`");
}

fs::path Staging::kept_folder(const std::string& path) { return folder_of(path) / "kept"; }

Staging::Staging(const std::string& path, Protection protection)
    : path_(resolved(path)),
      folder_(folder_of(path)),
      protection_(std::move(protection)),
      piped_(is_standard_output(path)) {
  if (path.empty() || (path.starts_with("/vsi") && !piped_))
    fail("'", without_secrets(path),
         "' cannot be written whole or not at all; name a file on a disk");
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
  if (piped_) fs::permissions(folder_, fs::perms::owner_all, error);
  fs::remove_all(folder_ / "out", error);
  fs::create_directory(folder_ / "out", error);
}

Staging::~Staging() {
  std::error_code ignored;
  const bool keep = !committed_ && !piped_ && fs::exists(folder_ / "kept", ignored) &&
                    !fs::is_empty(folder_ / "kept", ignored);
  fs::remove_all(keep ? folder_ / "out" : folder_, ignored);
  close(lock_);
}

void Staging::claim(const std::string& name) {
  protection_.check(claimed_.emplace_back(path_.parent_path() / name));
}

std::vector<fs::path> Staging::destinations() const {
  std::vector<fs::path> paths;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_ / "out"))
    paths.push_back(path_.parent_path() / entry.path().filename());
  std::partition(paths.begin(), paths.end(), [&](const fs::path& path) { return path != path_; });
  return paths;
}

void Staging::remove_leftovers(const std::set<fs::path>& kept) const {
  if (!protection_.overwrite) return;
  std::vector<fs::path> earlier = sidecars_of(path_);
  earlier.insert(earlier.end(), claimed_.begin(), claimed_.end());
  std::error_code ignored;
  for (const fs::path& path : earlier) {
    if (!kept.contains(path) && !protection_.is_input(path)) fs::remove(path, ignored);
  }
}

/// A folder cannot be renamed over another, so the earlier one first moves into the hidden folder.
void Staging::put_in_place(const fs::path& path) const {
  const fs::path staged = folder_ / "out" / path.filename(), earlier = folder_ / "out" / ".earlier";
  std::error_code error, ignored;
  if (fs::is_directory(staged, ignored) || is_zarr(path)) fs::rename(path, earlier, ignored);
  fs::rename(staged, path, error);
  if (!error) return;
  fs::rename(earlier, path, ignored);
  fail(path.string(), ": it cannot be put in place (", error.message(),
       "); check the folder's permissions");
}

void Staging::send_to_standard_output() const {
  const GdalErrors errors;
  errors.check(CPLCopyFile("/vsistdout/", file().c_str()) == 0, "standard output cannot be written",
               "check that the disk has room");
}

void Staging::commit_all(const std::vector<Staging*>& outputs) {
  std::set<fs::path> all;
  for (const Staging* output : outputs) {
    std::error_code ignored;
    if (output->piped_ &&
        (output->destinations().size() > 1 || !fs::is_regular_file(output->file(), ignored)))
      fail(
          "this format has several files, and standard output takes one; name a file, or give "
          "another `format`");
    for (const fs::path& path : output->destinations()) {
      output->protection_.check(path);
      if (!all.insert(path).second)
        fail(path.string(), ": it is a part of two outputs; rename one of them");
    }
  }
  for (Staging* output : outputs) {
    output->remove_leftovers(all);
    for (const fs::path& path : output->destinations())
      output->piped_ ? output->send_to_standard_output() : output->put_in_place(path);
    output->committed_ = true;
  }
}

bool has_room_left(const fs::path& staged) {
  const std::string probe(1U << 14U, '\0');
  std::error_code error;
  for (const auto& entry : fs::recursive_directory_iterator(staged.parent_path(), error)) {
    if (!entry.is_regular_file()) continue;
    const std::uintmax_t size = entry.file_size();
    const bool grew =
        static_cast<bool>(std::ofstream(entry.path(), std::ios::app) << probe << std::flush);
    fs::resize_file(entry.path(), size, error);
    if (!grew || error) return false;
  }
  return !error;
}

void write_bytes(const fs::path& path, std::string_view bytes) {
  std::ofstream file(path, std::ios::binary);
  file.write(bytes.data(), std::ssize(bytes));
  file.close();
  if (!file)
    fail("it cannot be written (", std::strerror(errno), "); check that the disk has room");
}

}  // namespace ngspm::detail
