// NonLinLoc's control files: a statement on each line, whose words any blanks part.
#pragma once

#include <ngspm/nonlinloc.hpp>

#include "points/places.hpp"
#include "text/text_table.hpp"

namespace ngspm::detail {

class ControlFile {
 public:
  /// Whether a text has a statement that only such a file has.
  static bool recognises(const std::string& bytes);

  /// Also reads the files that it includes, to a depth of 16. As in NonLinLoc, their names count
  /// from the working folder; failing that, from the including file's folder or the one above it.
  ControlFile(const std::string& path, const std::string& bytes);

  const std::vector<std::string>& included() const { return included_; }

  /// Those of the statements GTSRCE and LOCSRCE.
  std::vector<GivenPlace> stations(const Note& note) const;

  /// The line of each LAYER statement, and its top, vp, gradient, vs and gradient. Throws Error if
  /// there is none, or if other statements add to the model.
  std::vector<std::pair<int, std::array<double, 5>>> layers() const;

  using Job = Grid2TimeJob;
  std::optional<Job> job() const;

  /// Nothing for any other kind of file.
  static std::optional<Job> job_in(const std::string& path);

 private:
  struct Statement {
    std::string within;  ///< the INCLUDE that leads to it, for messages
    TextRow row;

    std::string keyword() const { return lower(row.cells[0]); }
    std::string origin() const { return text(within, "line ", row.line); }
  };

  void read(const std::string& path, const std::string& bytes, const std::string& within,
            std::vector<std::string>& chain);
  void include(const std::string& path, const Statement& statement,
               std::vector<std::string>& chain);
  const Statement* last(const std::string& keyword) const;

  std::vector<Statement> statements_;
  std::vector<std::string> included_;
};

}  // namespace ngspm::detail
