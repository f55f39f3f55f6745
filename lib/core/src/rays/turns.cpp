#include "rays/turns.hpp"

namespace ngspm::detail {
namespace {

/// In columns from the source. A further turn hardly changes the take-off.
constexpr double kFurthestTurn = 32;

/// In columns after the last turn. From there on the traced path stands.
constexpr double kAnchor = 8;

/// A chord stands for a stretch if it takes less than this share longer.
constexpr double kNearlyStraight = 0.005;

/// A smaller share of the time goes with an angle of less than a twentieth of a degree.
constexpr double kWorthMoving = 3e-7;

using Line = std::vector<Vector>;

/// A stretch, or the start of one, as a straight ray in a uniform medium.
struct Piece {
  Piece(const Stretch& stretch, std::size_t count, int surface)
      : medium(*stretch.leg->medium),
        layer(stretch.layer),
        surface(surface),
        line(stretch.places.begin(), stretch.places.begin() + static_cast<std::ptrdiff_t>(count)),
        record(medium.record_near(line[count / 2], layer)),
        traced(count < stretch.places.size() || std::isnan(stretch.seconds)
                   ? time_along(medium, line, layer)
                   : stretch.seconds),
        chord(time_along(medium, line.front(), line.back(), layer)) {
    const double uniform = medium.probe->time(record, line.back() - line.front());
    if (uniform > 1e-3 * medium.quickest_step(record)) scale = std::min(traced, chord) / uniform;
  }

  double time(const Vector& path) const { return scale * medium.probe->time(record, path); }

  const Medium& medium;
  int layer;
  int surface;  ///< on which it ends; -1 if that end stays in its place
  Line line;
  int record;
  double traced, chord;  ///< seconds
  double scale = 1;      ///< makes the record's medium as slow as that along the line
};

double columns_between(const Strata& strata, const Vector& from, const Vector& to) {
  return (to - from).head(strata.vertical).norm();
}

/// -1 if the two stretches meet on none.
int surface_between(const Strata& strata, const Stretch& one, const Stretch& next) {
  const int surface = next.leg != one.leg       ? next.leg->surface
                      : next.layer != one.layer ? std::max(one.layer, next.layer)
                                                : -1;
  return surface >= 0 && strata.lies_on(surface, one.places.back()) ? surface : -1;
}

/// They end within the first stretch that goes far, bends, or comes back to the surface that it
/// left, as a head wave does.
std::vector<Piece> pieces_of(const Strata& strata, std::span<const Stretch> stretches) {
  std::vector<Piece> pieces;
  for (std::size_t n = 0; n + 1 < stretches.size(); ++n) {
    const Stretch& stretch = stretches[n];
    const int surface = surface_between(strata, stretch, stretches[n + 1]);
    if (surface < 0 || (n > 0 && surface == pieces.back().surface) ||
        columns_between(strata, stretches[0].places[0], stretch.places.back()) > kFurthestTurn)
      break;
    Piece piece(stretch, stretch.places.size(), surface);
    if (!(piece.chord <= (1 + kNearlyStraight) * piece.traced)) break;
    pieces.push_back(std::move(piece));
  }
  if (pieces.empty()) return pieces;
  const Line& rest = stretches[pieces.size()].places;
  std::size_t count = 1;
  while (count < rest.size() && columns_between(strata, rest[0], rest[count - 1]) < kAnchor)
    ++count;
  pieces.emplace_back(stretches[pieces.size()], count, -1);
  return pieces;
}

/// `corners` are the source and the end of each piece.
double time_through(std::span<const Piece> pieces, const Line& corners) {
  double time = 0;
  for (std::size_t n = 0; n < pieces.size(); ++n)
    time += pieces[n].time(corners[n + 1] - corners[n]);
  return time;
}

/// A compass search, since a piece may shrink to nothing. A turn takes the later ones along, so
/// that a thin layer does not hold it back.
Line quickest_corners(const Strata& strata, std::span<const Piece> pieces, Line corners) {
  double least = time_through(pieces, corners), stride = 1.0 / 16;  // in columns
  Line tried;
  for (int round = 0; round < 100 && stride > 5e-4; ++round) {
    const double before = least;
    for (std::size_t first = 1; first < pieces.size(); ++first) {
      for (int way = 0; way < 2 * strata.vertical; ++way) {
        const Vector move = Vector::Unit(way / 2) * (way % 2 ? stride : -stride);
        tried = corners;
        for (std::size_t n = first; n < pieces.size(); ++n)
          tried[n] = strata.onto(pieces[n - 1].surface, corners[n] + move);
        const double time = time_through(pieces, tried);
        if (!(time < least)) continue;
        least = time;
        corners.swap(tried);
      }
    }
    stride = least < before ? std::min(1.5 * stride, 0.5) : stride / 2;
  }
  return corners;
}

/// The chord, except that it creeps along a surface that is in its way.
Line draped(const Strata& strata, int layer, const Vector& from, const Vector& to) {
  Line line{from};
  while (line.size() < 32 && !strata.holds(layer, line.back(), to - line.back()))
    line.push_back(strata.advanced(layer, line.back(), to - line.back()));
  line.push_back(to);
  return line;
}

/// The line between two new ends. It keeps its bends.
Line sheared(const Strata& strata, const Piece& piece, const Vector& from, const Vector& to) {
  const Vector start = piece.line.front(), path = piece.line.back() - start;
  Line line{from};
  for (std::size_t n = 1; n + 1 < piece.line.size(); ++n) {
    const double share = (piece.line[n] - start).dot(path) / (path.squaredNorm() + 1e-30);
    line.push_back(strata.clamped(piece.layer, piece.line[n] + (1 - share) * (from - start) +
                                                   share * (to - piece.line.back())));
  }
  line.push_back(to);
  return line;
}

/// The quicker of those two lines, and its time.
std::pair<Line, double> relaid(const Strata& strata, const Piece& piece, const Vector& from,
                               const Vector& to) {
  if (from == to) return {{from}, 0};
  Line straight = draped(strata, piece.layer, from, to), bent = sheared(strata, piece, from, to);
  const double by_straight = time_along(piece.medium, straight, piece.layer),
               by_bent = time_along(piece.medium, bent, piece.layer);
  if (by_straight < by_bent) return {std::move(straight), by_straight};
  return {std::move(bent), by_bent};
}

}  // namespace

void mend_first_turns(std::span<Stretch> stretches) {
  const Solution& first = *stretches[0].leg;
  if (!first.medium->strata || !first.start.point_source) return;
  const Strata& strata = *first.medium->strata;
  const std::vector<Piece> pieces = pieces_of(strata, stretches);
  Line corners{stretches[0].places[0]};
  for (const Piece& piece : pieces) corners.push_back(piece.line.back());
  const Line moved = quickest_corners(strata, pieces, corners);
  if (!(time_through(pieces, moved) < (1 - kWorthMoving) * time_through(pieces, corners))) return;

  std::vector<std::pair<Line, double>> lines;
  double saving = 0;  // in the model itself, and not in the pieces' uniform media
  for (std::size_t n = 0; n < pieces.size(); ++n)
    saving += pieces[n].traced -
              lines.emplace_back(relaid(strata, pieces[n], moved[n], moved[n + 1])).second;
  if (!(saving > 0)) return;
  for (std::size_t n = 0; n < pieces.size(); ++n) {
    auto& [line, seconds] = lines[n];
    line.insert(line.end(), stretches[n].places.begin() + std::ssize(pieces[n].line),
                stretches[n].places.end());
    stretches[n].places = std::move(line);
    stretches[n].seconds += seconds - pieces[n].traced;
  }
}

}  // namespace ngspm::detail
