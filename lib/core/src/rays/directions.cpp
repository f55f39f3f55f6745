#include "rays/directions.hpp"

#include "rays/spots.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rays/directions.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

#include "simd/algebra-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// The angle from the x axis, 0 to 180 degrees, of the vector (x, |y|).
HWY_INLINE Floats degrees_of(Floats x, Floats y) {
  const Floats least = min(abs(x), abs(y)), most = max(abs(x), abs(y));
  const Floats slight = Floats(hn::Atan(FloatTag(), (least / (most + kTiny)).raw)) * (1 / kDegree);
  const Floats acute = select(abs(y) > abs(x), 90.0 - slight, slight);
  return select(is_nan(x + y), kNaN, select(x < 0.0, 180.0 - acute, acute));
}

/// The outputs have room for a vector past the end.
void find_bearings(const Components& directions, float* from_down, float* azimuth) {
  const std::size_t count = directions[0].size();
  for (std::size_t n = 0; n < count; n += kLanes) {
    Vec<Floats, 3> ray;
    for (int a = 0; a < 3; ++a) {
      std::array<float, kLanes> last{};
      if (n + kLanes > count) std::copy_n(&directions[a][n], count - n, last.begin());
      ray[a] = load(n + kLanes > count ? last.data() : &directions[a][n]);
    }
    store(degrees_of(ray[2], sqrt(ray[0] * ray[0] + ray[1] * ray[1])), from_down + n);
    const Floats turn = degrees_of(ray[1], ray[0]),
                 whole = select(ray[0] < 0.0, 360.0 - turn, turn);
    store(select(whole >= 360.0, 0.0, whole), azimuth + n);
  }
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ngspm::detail {
namespace {

HWY_EXPORT(find_bearings);

/// The Jacobians of a row of columns. Lengths shrink in proportion to depth, so those at the top
/// and the bottom give all the others.
class RowFrames {
 public:
  using Entries = Eigen::Array<float, Eigen::Dynamic, 4>;  ///< the leading block's, row by row

  explicit RowFrames(const Medium& medium)
      : grid_(medium.geometry),
        unit_(medium.unit_length),
        down_(grid_.kind == Grid::Kind::section ? 1 : 2),
        top_(medium.lattice.size[0], 4),
        rise_(Entries::Zero(top_.rows(), 4)) {}

  const Entries& at(int j, int level) {
    if (j_ < 0 || (j != j_ && grid_.surface)) measure(j);
    if (!grid_.surface) return top_;
    return entries_ = top_ + rise_ * static_cast<float>(level);
  }

 private:
  void measure(int j) {
    j_ = j;
    const auto last = static_cast<double>(grid_.axes[down_].size - 1);
    for (int i = 0; i < top_.rows(); ++i) {
      const Vector place(i, j, 0);
      top_.row(i) = entries_at(place);
      if (last > 0 && grid_.surface)
        rise_.row(i) = (entries_at(place + last * Vector::Unit(down_)) - top_.row(i)) / last;
    }
  }

  Eigen::Array<float, 1, 4> entries_at(const Vector& place) const {
    const Eigen::Matrix3f m = (grid_.jacobian(place) / unit_).cast<float>();
    return {m(0, 0), m(0, 1), m(1, 0), m(1, 1)};
  }

  const GridData& grid_;
  double unit_;
  int down_, j_ = -1;
  Entries top_, rise_, entries_;
};

using RowVectors = Eigen::Array<float, Eigen::Dynamic, 3>;

/// `in_row(first node, frames, vectors)` gives a row's vectors along the rows of the Jacobian, and
/// NaN at a node that is not accepted. `alone(place, arrival)` serves the nodes that a surface
/// closed, that lie by a pole, or that repeat a meridian.
template <class InRow, class Alone>
FenceVectors at_nodes(const Solution& solution, InRow in_row, Alone alone) {
  const Medium& medium = *solution.medium;
  const bool section = medium.geometry.kind == Grid::Kind::section;
  return [=, &solution, &lattice = medium.lattice, fences = Fences(medium.grid),
          frames = RowFrames(medium),
          vectors = RowVectors(RowVectors::Zero(medium.lattice.size[0], 3))](
             std::size_t fence, Components& result) mutable {
    for (std::vector<float>& part : result) part.resize(fences.size());
    const auto j = static_cast<int>(fence);
    const int plain = std::ranges::count(lattice.poles, j, &Pole::edge_row) ? 0 : lattice.size[0];
    for (int level = 0; level < static_cast<int>(fences.levels); ++level) {
      Cell cell = section ? Cell(0, level, 0) : Cell(0, j, level);
      const std::size_t first = level * fences.columns;
      const float* times = &solution.values[fences.row_start(fence, level)];
      in_row(lattice.node(cell), frames.at(j, level), vectors);
      for (int a = 0; a < 3; ++a)
        std::copy_n(&vectors(0, section ? (3 - a) % 3 : a), vectors.rows(), &result[a][first]);
      const bool whole =
          !std::isnan((Eigen::ArrayXf::Map(times, plain) + vectors.col(0).head(plain)).sum());
      for (cell[0] = whole ? plain : 0; cell[0] < static_cast<int>(fences.columns); ++cell[0]) {
        const bool timed = !std::isnan(times[cell[0]]);
        if (timed && cell[0] < plain && !std::isnan(vectors(cell[0], 0))) continue;
        const auto arrival = timed ? solution.find(cell.cast<double>()) : std::nullopt;
        const Direction own =
            arrival ? alone(cell.cast<double>(), *arrival) : Direction{kNaN, kNaN, kNaN};
        for (int a = 0; a < 3; ++a) result[a][first + cell[0]] = static_cast<float>(own[a]);
      }
    }
  };
}

}  // namespace

void Fences::put(std::size_t fence, std::span<const float> own, std::vector<float>& all) const {
  for (std::size_t level = 0; level < levels; ++level)
    std::copy_n(&own[level * columns], columns, &all[row_start(fence, level)]);
}

FenceVectors Fences::of(const Components& all) const {
  return [*this, &all](std::size_t fence, Components& own) {
    for (int a = 0; a < 3; ++a) {
      own[a].resize(size());
      for (std::size_t level = 0; level < levels; ++level)
        std::copy_n(&all[a][row_start(fence, level)], columns, &own[a][level * columns]);
    }
  };
}

FenceVectors slowness_at_nodes(const Solution& solution) {
  const auto in_row = [&](int first, const RowFrames::Entries& frames, RowVectors& slowness) {
    const Medium& medium = *solution.medium;
    for (int i = 0; i < slowness.rows(); ++i) {
      const Node& node = solution.nodes[first + i];
      const Vector g =
          node.gradient(medium.lattice.dimensions) / (node.accepted() ? medium.unit_length : kNaN);
      const Eigen::Array4d j = frames.row(i).cast<double>();
      const double area = j[0] * j[3] - j[1] * j[2];
      slowness.row(i) =
          Eigen::Array3d((j[3] * g[0] - j[2] * g[1]) / area, (j[0] * g[1] - j[1] * g[0]) / area,
                         g[2] / medium.vertical_step)
              .cast<float>();
    }
  };
  return at_nodes(solution, in_row, [&](const Vector& place, const Solution::Found& arrival) {
    return solution.slowness(place, arrival.gradient);
  });
}

FenceVectors takeoffs_at_nodes(const Solution& solution) {
  const int count = solution.medium->lattice.size[0];
  const auto in_row = [&solution, count,
                       rays = RowVectors(RowVectors::Zero(count + kWidestVector, 3)),
                       scale = Eigen::ArrayXf(Eigen::ArrayXf::Zero(count))](
                          int first, const RowFrames::Entries& j, RowVectors& leaving) mutable {
    rays_at_nodes(solution, first, count, {&rays(0, 0), &rays(0, 1), &rays(0, 2)});
    const auto ray = [&](int a) { return rays.col(a).head(count); };
    leaving.col(0) = j.col(0) * ray(0) + j.col(1) * ray(1);
    leaving.col(1) = j.col(2) * ray(0) + j.col(3) * ray(1);
    leaving.col(2) = solution.medium->vertical_step * ray(2);
    scale =
        -1 / (leaving.col(0).square() + leaving.col(1).square() + leaving.col(2).square()).sqrt();
    for (int a = 0; a < 3; ++a) leaving.col(a) *= scale;
  };
  return at_nodes(solution, in_row, [&](const Vector& place, const Solution::Found& arrival) {
    return solution.medium->geometry.bearing(
        place, -solution.ray_direction(place, arrival.gradient, arrival.layer));
  });
}

void Bearings::set(const Components& directions) {
  const std::size_t count = directions[0].size();
  for (std::vector<float>* angles : {&from_down, &azimuth}) angles->resize(count + kWidestVector);
  HWY_DYNAMIC_DISPATCH(find_bearings)(directions, from_down.data(), azimuth.data());
  for (std::vector<float>* angles : {&from_down, &azimuth}) angles->resize(count);
}

}  // namespace ngspm::detail
#endif
