#include "interfaces/enclosure.hpp"

#include <Eigen/LU>

namespace ngspm::detail {
namespace {

/// What a radian between the ray and the points costs, in cells. It outweighs any triangle.
constexpr double kMissCost = 1e4;

/// Interpolation errs by the distance from the ray. A long ray errs a little, and a point that lies
/// abreast of the origin or ahead of it is a last resort.
double cost_of(const Vector& point) {
  const double aside = point.tail<2>().squaredNorm(), along = point[0];
  const double ahead =
      along > 0 && along * along > 0.09 * aside ? 0 : 0.3 * std::sqrt(aside) - along;
  return aside + 0.02 * along * along + 4 * ahead * ahead;
}

/// The simplex method. Besides the points, a unit step each way across the ray may enter the basis.
class Simplex {
 public:
  Simplex(std::span<const Vector> points, double size)
      : points_(points.first(std::min(points.size(), kMost))), miss_cost_(kMissCost * size) {
    double least = kInfinity;
    for (std::size_t n = 0; n < points_.size(); ++n) {
      costs_[n] = cost_of(points_[n]);
      const double cost = costs_[n] + miss_cost_ * points_[n].tail<2>().lpNorm<1>();
      if (points_[n][0] <= 1e-9 * size || cost >= least * points_[n][0]) continue;
      least = cost / points_[n][0];
      start_ = static_cast<int>(n);
    }
  }

  bool has_start() const { return start_ >= 0; }

  /// For a ray that ends at `target`. Returns by how much the points miss it.
  Vector solve(const Vector& target) {
    begin(target);
    for (int pivots = 0; pivots < 16 && improve(target); ++pivots) {
    }
    Vector miss = Vector::Zero();
    for (int k = 0; k < 3; ++k) {
      if (basis_[k] < 0) miss += column(basis_[k]) * inverse_.row(k).dot(target);
    }
    return miss;
  }

  Enclosure result(const Vector& target) const {
    Enclosure found;
    double total = 0;
    for (int k = 0; k < 3; ++k) {
      if (basis_[k] < 0) continue;
      found.point[found.count] = basis_[k];
      total += found.weight[found.count++] = std::max(inverse_.row(k).dot(target), 0.0);
    }
    for (double& weight : found.weight) weight /= total;
    return found;
  }

 private:
  /// The steps across the ray have the numbers -1 to -4.
  Vector column(int n) const {
    return n >= 0 ? points_[n] : Vector(Vector::Unit((1 - n) / 2) * (n % 2 ? 1 : -1));
  }

  void begin(const Vector& target) {
    const Vector& first = points_[start_];
    inverse_.row(0) = Vector::UnitX() / first[0];
    basis_[0] = start_;
    for (int a = 1; a < 3; ++a) {
      const bool ahead = target[a] * first[0] >= first[a] * target[0];
      basis_[a] = -2 * a + ahead;
      inverse_.row(a) =
          (Vector::Unit(a) - Vector::UnitX() * (first[a] / first[0])) * (ahead ? 1 : -1);
    }
  }

  bool improve(const Vector& target) {
    Vector prices = Vector::Zero();
    for (int k = 0; k < 3; ++k)
      prices += inverse_.row(k) * (basis_[k] < 0 ? miss_cost_ : costs_[basis_[k]]);
    const double noise = 1e-13 * miss_cost_ * miss_cost_ / kMissCost;
    double best = -noise;
    std::optional<int> entering;
    for (std::size_t n = 0; n < points_.size(); ++n) {
      const double reduced = costs_[n] - prices.dot(points_[n]);
      if (reduced >= best) continue;
      best = reduced;
      entering = static_cast<int>(n);
    }
    for (int n = -1; n >= -4 && !entering; --n) {
      if (prices.dot(column(n)) > miss_cost_ * (1 + 1e-9)) entering = n;
    }
    return entering && pivot(*entering, target);
  }

  bool pivot(int entering, const Vector& target) {
    const Vector shares = inverse_ * column(entering), weights = inverse_ * target;
    int leaving = -1;
    double least = kInfinity;
    for (int k = 0; k < 3; ++k) {
      // Without their units, so that one bound serves points and steps alike.
      const double unit = (basis_[k] < 0 ? kMissCost / miss_cost_ : 1) /
                          (entering < 0 ? kMissCost / miss_cost_ : 1);
      if (shares[k] * unit < 1e-7 || std::max(weights[k], 0.0) >= least * shares[k]) continue;
      least = std::max(weights[k], 0.0) / shares[k];
      leaving = k;
    }
    if (leaving < 0) return false;
    const Eigen::RowVector3d row = inverse_.row(leaving) / shares[leaving];
    inverse_ -= shares * row;
    inverse_.row(leaving) = row;
    basis_[leaving] = entering;
    return true;
  }

  static constexpr std::size_t kMost = 256;
  std::span<const Vector> points_;
  double miss_cost_;
  std::array<double, kMost> costs_;
  int start_ = -1;
  std::array<int, 3> basis_{};
  Eigen::Matrix<double, 3, 3, Eigen::RowMajor> inverse_;
};

}  // namespace

Enclosure enclose(std::span<const Vector> points, double size) {
  Simplex simplex(points, size);
  if (!simplex.has_start()) return {};
  Vector target = Vector::UnitX();
  const Vector miss = simplex.solve(target);
  const bool missed = miss.norm() > 1e-9;
  if (missed) {
    target -= miss * (1 + 1e-4 / miss.norm());  // just inside, so that a whole triangle is found
    simplex.solve(target);
  }
  Enclosure found = simplex.result(target);
  found.missed = missed;
  return found;
}

}  // namespace ngspm::detail
