// The paper's general problem: the caller's own ray speed f(x, direction).
#include "media/convert-inl.hpp"
#include "media/local-inl.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

using namespace HWY_NAMESPACE;

/// The function at one node, in index space, with derivatives by differences.
template <int D>
class NodeFunction {
 public:
  using V = Vec<double, D>;

  NodeFunction(const Medium& medium, int node)
      : medium_(medium),
        frame_(medium, node),
        place_(medium.geometry.point(medium.lattice.cell(node).cast<double>())) {}

  double time(const V& path) const { return local_time(frame_.path_to_local(path)); }

  StraightRay<double, D> straight_ray(const V& path) const {
    const V d = frame_.path_to_local(path), pull = half_square_gradient(d);
    const double seconds = local_time(d);
    if (seconds == 0) return {0, V::all(0), Symmetric<double, D>::diagonal(V::all(1)), {}};
    const Symmetric<double, D> metric = hessian_by_differences(Dual{*this, 1}, d, pull);
    require_convex(metric, d);
    return {seconds,
            frame_.slowness_to_index(pull) * (1 / seconds),
            frame_.metric_to_index(metric),
            {}};
  }

  /// Time and Hamiltonian are each other's duals, so the search that finds a Hamiltonian's slowness
  /// from a ray also finds this medium's ray from a slowness.
  V group_velocity(const V& slowness) const {
    const Frame<double, D> back = frame_.inverse();
    const double scale = local_time(V::all(1));
    const StraightRay<double, D> dual = straight_ray_by_newton(
        Dual{*this, 1 / (scale * scale)}, back.slowness_to_index(slowness) * (1 / scale), V{});
    return back.path_to_local(dual.slowness) * (dual.time / scale);
  }

  /// The gradient of time^2 / 2, in local axes.
  V half_square_gradient(const V& d) const {
    const double step = 1e-5 * std::sqrt(dot(d, d)) + kTiny;
    V result;
    for (int a = 0; a < D; ++a) {
      V ahead = d, behind = d;
      ahead[a] += step;
      behind[a] -= step;
      result[a] = (std::pow(local_time(ahead), 2) - std::pow(local_time(behind), 2)) / (4 * step);
    }
    return result;
  }

 private:
  /// The time along a path, scaled, in the place of a Hamiltonian.
  struct Dual {
    const NodeFunction& function;
    double factor;
    V group_velocity(const V& d) const { return function.half_square_gradient(d) * factor; }
  };

  double local_time(const V& d) const {
    const double length = std::sqrt(dot(d, d));
    if (!(length > 0)) return 0;
    const double speed =
        medium_.speed_function(place_, medium_.geometry.compass(to_eigen(d) / length));
    if (!(speed > 0 && speed < kInfinity)) {
      fail(where(d), " the speed function returns ", speed,
           "; it must be positive and finite, or zero in every direction");
    }
    return length * medium_.unit_length / speed;
  }

  void require_convex(Symmetric<double, D> metric, const V& d) const {
    const double allowance = 1e-2 * std::abs(metric.trace());  // for the differences' own error
    for (int a = 0; a < D; ++a) metric(a, a) += allowance;
    if (metric.trace() < 0 || metric.adjugate().trace() < 0 || metric.determinant() < 0) {
      fail(where(d),
           " the speed function's wavefront is not convex, so a zigzag would beat a straight ray; "
           "return the speed of its convex hull");
    }
  }

  std::string where(const V& d) const {
    const Direction to = medium_.geometry.compass(to_eigen(d).normalized());
    return text("at ", medium_.geometry.describe(place_), ", towards (", brief(to[0]), ", ",
                brief(to[1]), ", ", brief(to[2]), "),");
  }

  const Medium& medium_;
  Frame<double, D> frame_;
  Point place_;
};

template <int D>
class FunctionProbe final : public Probe {
 public:
  explicit FunctionProbe(const Medium& medium) : medium_(medium) {}

  Arrival straight_ray(int node, const Vector& path) const override {
    return end_of(at(node).straight_ray(from_eigen<D>(path)));
  }
  Arrival straight_ray(int node, const Vector& path, Matrix& metric) const override {
    return end_of(at(node).straight_ray(from_eigen<D>(path)), metric);
  }
  double time(int node, const Vector& path) const override {
    return at(node).time(from_eigen<D>(path));
  }
  Vector group_velocity(int node, const Vector& slowness) const override {
    return to_eigen(at(node).group_velocity(from_eigen<D>(slowness)));
  }

 private:
  NodeFunction<D> at(int node) const { return {medium_, node}; }
  const Medium& medium_;
};

}  // namespace

std::unique_ptr<const Probe> make_function_probe(const Medium& medium) {
  if (medium.lattice.dimensions == 2) return std::make_unique<FunctionProbe<2>>(medium);
  return std::make_unique<FunctionProbe<3>>(medium);
}

}  // namespace ngspm::detail
