// Any of NonLinLoc's grids: a .hdr and a .buf, in kilometres, with z fastest.
#pragma once

#include "formats/raw/binary.hpp"
#include "text/text_table.hpp"

namespace ngspm::detail {

class GridFile {
 public:
  /// Reads the header, from its own path or from that of the samples.
  GridFile(const std::string& path, const OpenOptions& options);

  /// With its transform. That of a 2D grid is a section of distance and depth.
  Layout layout(bool radial) const;

  /// Throws Error unless the file has the header's size and byte order.
  Variable samples(bool radial, const OpenOptions& options) const;

  /// The name and the place in the second line of a time grid's header.
  std::pair<std::string, Point> station() const;

  const Axis& axis(int a) const { return axes_[a]; }

  std::string header_path, type;
  BinaryArray array;

 private:
  Layout stored() const;
  bool has_spare_plane() const;

  std::vector<TextRow> rows_;  ///< without the comments
  std::string transform_;
  std::array<Axis, 3> axes_;
};

}  // namespace ngspm::detail
