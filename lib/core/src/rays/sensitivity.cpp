// By Fermat's principle the path does not move to first order, so a time's derivative is the
// integral along the ray of the derivative of the time per unit length.
#include <map>
#include <ngspm/sensitivity.hpp>

#include "media/sampler.hpp"
#include "paths/segment.hpp"
#include "support/text.hpp"

namespace ngspm {
namespace detail {
namespace {

/// The derivative of a straight path's time, at one node's properties.
class Derivative {
 public:
  Derivative(const Model& model, const Medium& medium, Parameter parameter)
      : model_(model),
        medium_(medium),
        given_(parameterization_of(model, medium.wave)),
        parameter_(parameter) {
    if (given_.hamiltonian == Hamiltonian::function)
      fail(
          "a speed function has no parameters to differentiate by; describe the medium with "
          "parameters");
    std::vector<Parameter> read = given_.others;
    read.push_back(given_.speed);
    std::vector<std::string> names;
    for (const Parameter p : read) {
      readers_.emplace_back(p, FieldReader(model, p));
      names.emplace_back(name_of(p));
    }
    if (parameter != Parameter::slowness && std::ranges::count(read, parameter) == 0) {
      fail("this wave's times do not depend on a given ", name_of(parameter),
           "; choose slowness or one of ", joined(names), ", or set it in the model");
    }
  }

  double operator()(int node, const Vector& path) const {
    if (parameter_ == Parameter::slowness)
      return medium_.probe->time(node, path) / medium_.slowness(node) * medium_.unit_length;
    const Cell cell = medium_.lattice.cell(node);
    Sample sample;
    for (const auto& [p, read] : readers_) sample[p] = read(cell[0], cell[1], cell[2]);
    const Vector local = medium_.geometry.jacobian(cell.cast<double>()) * path;
    const double step = step_for(sample), ahead = time(sample, step, local),
                 behind = time(sample, -step, local);
    require_unchanged(cell,
                      std::isnan(ahead + behind) ? time(sample, 0, local) : (ahead + behind) / 2,
                      medium_.probe->time(node, path));
    // At the edge of what is physical, such as vs = 0, one side has no time.
    if (std::isnan(behind)) return (ahead - time(sample, 0, local)) / step;
    return std::isnan(ahead) ? (time(sample, 0, local) - behind) / step
                             : (ahead - behind) / (2 * step);
  }

 private:
  /// A model may look at memory that an inversion has since updated.
  void require_unchanged(const Cell& cell, double by_model, double by_solver) const {
    if (std::abs(by_model - by_solver) <= 2e-3 * by_solver) return;
    fail("at ", medium_.geometry.describe(medium_.geometry.point(cell.cast<double>())),
         " the model is no longer the one that the solver was made from; take the sensitivities "
         "before updating its arrays");
  }

  double step_for(const Sample& sample) const {
    constexpr double kShare = 1e-3;
    switch (quantity_of(parameter_)) {
      case Quantity::ratio:
        return kShare;
      case Quantity::angle:
        return kShare / kDegree;
      case Quantity::density:
        return kShare * sample[parameter_];
      default:
        return kShare * speed_in(sample, given_.speed);  // which has this parameter's unit
    }
  }

  double time(Sample sample, double change, const Vector& local) const {
    sample[parameter_] += change;
    Coefficients coefficients{};
    try {
      const double slowness = given_.convert(sample, coefficients);
      return slowness *
             time_along(given_.hamiltonian, model_.grid().dimensions(), coefficients, local);
    } catch (const Error&) {
      return kNaN;
    }
  }

  const Model& model_;
  const Medium& medium_;
  Parameterization given_;
  Parameter parameter_;
  std::vector<std::pair<Parameter, FieldReader>> readers_;
};

}  // namespace
}  // namespace detail

Eigen::SparseMatrix<double, Eigen::RowMajor> sensitivity(const Model& model, const Solver& solver,
                                                         const std::vector<Ray>& rays,
                                                         Parameter parameter) {
  using namespace detail;
  const Medium& medium = Medium::of(solver);
  const GridData& grid = medium.geometry;
  for (int a = 0; a < 3; ++a) {
    if (model.grid().axis(a).size != grid.axes[a].size)
      fail("the model's grid is not the solver's; pass the model that the solver was made from");
  }
  const Derivative derivative(model, medium, parameter);
  const Cell strides(1, static_cast<int>(grid.axes[0].size),
                     static_cast<int>(grid.axes[0].size * grid.axes[1].size));

  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix(std::ssize(rays),
                                                      static_cast<Eigen::Index>(grid.size()));
  for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
    std::map<int, double> entries;
    const std::vector<Point>& points = rays[row].path;
    for (std::size_t n = 1; n < points.size(); ++n) {
      const Vector from = grid.index(points[n - 1]), to = grid.index(points[n]);
      if (!grid.holds(from) || !grid.holds(to))
        fail("ray ", row, " leaves the model; pass rays from this solver");
      const Vector path = medium.lattice.offset(from, to);
      for (const Share& share : shares_along(medium, from, path)) {
        if (share.weight > 0)
          entries[medium.lattice.cell(share.node).dot(strides)] +=
              share.weight * derivative(share.node, path);
      }
    }
    if (matrix.data().size() + std::ssize(entries) > std::numeric_limits<int>::max())
      fail("the matrix would have over 2^31 entries; pass fewer rays at a time");
    matrix.startVec(row);
    for (const auto& [column, value] : entries) matrix.insertBack(row, column) = value;
  }
  matrix.finalize();
  return matrix;
}

}  // namespace ngspm
