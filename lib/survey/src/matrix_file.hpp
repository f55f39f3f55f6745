#pragma once

#include <fstream>
#include <ngspm/sensitivity.hpp>

#include "dataset/provenance.hpp"
#include "output/staging.hpp"

namespace ngspm::detail {

using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// A sensitivity matrix in Matrix Market's coordinate format, written some rows at a time.
class MatrixFile {
 public:
  MatrixFile(const std::string& path, Parameter parameter, const Protection& protection,
             const Metadata& metadata);

  void append(const SparseRows& rows);
  void close();
  Staging& staging() { return staging_; }

 private:
  std::string sizes() const;

  std::string path_;
  Staging staging_;
  std::ofstream file_;
  std::streampos sizes_at_;
  Eigen::Index rows_ = 0, columns_ = 0, entries_ = 0;
};

}  // namespace ngspm::detail
