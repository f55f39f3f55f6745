#pragma once

#include <algorithm>
#include <ngspm/model.hpp>
#include <span>

namespace ngspm::detail {

/// Reads a Field on a grid, whatever its type and strides. The Field must outlive the reader.
class FieldReader {
 public:
  /// Throws Error, using `name`, if the field's size is not the grid's.
  FieldReader(const Field& field, const Grid& grid, const char* name);
  FieldReader(const Model& model, Parameter parameter);

  static const SpeedFunction& speed_function(const Model& model) { return model.speed_; }
  static DeclaredWave declared_wave(const Model& model) { return model.declared_wave_; }
  static void declare_wave(Model& model, DeclaredWave wave) { model.declared_wave_ = wave; }

  /// As Model::set_wave(), but whether the model has that wave shows only when it is solved.
  static void prefer_wave(Model& model, Wave wave) { model.wave_ = wave; }

  static std::shared_ptr<const ModelFiles> files_of(const Model& model) { return model.files_; }
  static void attach(Model& model, std::shared_ptr<const ModelFiles> files) {
    model.files_ = std::move(files);
  }

  bool constant() const { return strides_ == Field::Strides{}; }

  double operator()(std::ptrdiff_t i, std::ptrdiff_t j, std::ptrdiff_t k) const {
    const std::ptrdiff_t n = i * strides_[0] + j * strides_[1] + k * strides_[2];
    return floats_ ? floats_[n] : doubles_[n];
  }

  /// The row along x that starts at (0, j, k), if its floats lie side by side; otherwise null.
  const float* row_at(std::ptrdiff_t j, std::ptrdiff_t k) const {
    return floats_ && strides_[0] == 1 ? floats_ + j * strides_[1] + k * strides_[2] : nullptr;
  }

  /// A copy of that row, however it lies.
  void read_row(std::ptrdiff_t j, std::ptrdiff_t k, std::span<float> row) const {
    if (const float* own = row_at(j, k)) return void(std::copy_n(own, row.size(), row.begin()));
    for (std::ptrdiff_t i = 0; i < std::ssize(row); ++i)
      row[i] = static_cast<float>((*this)(i, j, k));
  }

  /// With x fastest.
  std::vector<float> copy(const Grid& grid) const;

 private:
  const float* floats_;
  const double* doubles_;
  Field::Strides strides_;
};

}  // namespace ngspm::detail
