#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace ngspm::detail {

/// Whether a path is GDAL's name for standard output.
inline bool is_standard_output(const std::string& path) {
  return path == "/vsistdout/" || path == "/vsistdout";
}

/// What an output may replace.
struct Protection {
  bool overwrite = false;
  std::vector<std::string> inputs;

  bool is_input(const std::filesystem::path& path) const;

  /// Throws Error unless this path may be written.
  void check(const std::filesystem::path& path) const;
};

/// Makes an output appear whole or not at all. It is written, with any companion files, in a hidden
/// folder beside its place, and then renamed. The folder goes when this object does; after a kill,
/// the next run for the same output takes it over. Standard output is staged in the temporary
/// folder.
class Staging {
 public:
  /// Throws Error if the output may not be written, or if another run is writing it.
  Staging(const std::string& path, Protection protection);
  ~Staging();
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;

  /// A place in an output's hidden folder for work that a later run may take up. What is in it
  /// stays until a commit().
  static std::filesystem::path kept_folder(const std::string& path);

  /// Where to write.
  std::string file() const { return (folder_ / "out" / path_.filename()).string(); }

  /// Makes a file of this name a part of the output: an earlier one goes, even if no new one comes.
  /// Throws Error unless it may be written.
  void claim(const std::string& name);

  void commit() { commit_all({this}); }

  /// Puts none in place unless all may be.
  static void commit_all(const std::vector<Staging*>& outputs);

 private:
  /// Where the files that were written belong, the main one last.
  std::vector<std::filesystem::path> destinations() const;
  void put_in_place(const std::filesystem::path& path) const;
  void send_to_standard_output() const;
  void remove_leftovers(const std::set<std::filesystem::path>& kept) const;

  std::vector<std::filesystem::path> claimed_;
  std::filesystem::path path_, folder_;
  Protection protection_;
  int lock_ = -1;
  bool piped_, committed_ = false;
};

/// Many of GDAL's drivers say nothing when their last write fails. So this tells whether every file
/// beside a staged one could still grow; if not, one of them may have been cut short.
bool has_room_left(const std::filesystem::path& staged);

/// Writes a whole file, or throws Error.
void write_bytes(const std::filesystem::path& path, std::string_view bytes);

}  // namespace ngspm::detail
