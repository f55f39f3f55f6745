#include "march/interface_updater.hpp"

#include "paths/snell.hpp"

namespace ngspm::detail {
namespace {

constexpr float kNoBound = std::numeric_limits<float>::infinity();

/// As in the lattice, nodes in diagonal columns get their keys from others.
bool is_next(const Strata& strata, const Vector& offset) {
  return strata.vertical == 1 || std::abs(offset[0]) != 1 || std::abs(offset[1]) != 1;
}

/// A site keeps the pace of its fastest layer.
float pace_of(const Medium& medium, int node) {
  float quickest = medium.quickest_step(node);
  if (node < medium.lattice.count) return quickest;
  const Strata::Site& site = medium.strata->site_of(node);
  for (int other = site.first; other < site.first + site.count; ++other) {
    if (medium.quickest_step(other) < quickest) quickest = medium.quickest_step(other);
  }
  return quickest;
}

}  // namespace

int lead_of(const Medium& medium, const Node* nodes, int node) {
  if (node < medium.lattice.count) return node;
  int lead = medium.strata->site_of(node).first;
  while (std::isnan(nodes[lead].time)) ++lead;
  return lead;
}

float due_for(const Setting& setting, int node, float key) {
  const float ticks = kWidestBand * pace_of(setting.medium, node) / setting.tick;
  const float width = setting.tick * std::bit_cast<float>(std::bit_cast<int>(ticks) & 0x7F800000);
  return std::max(std::ceil(key / width) * width, key);
}

InterfaceUpdater::InterfaceUpdater(const Setting& setting)
    : setting_(setting),
      medium_(setting.medium),
      strata_(*medium_.strata),
      approaches_(strata_.layers, Approach(medium_, setting.nodes, setting.start)) {}

Arrival InterfaceUpdater::Side::earliest(double preference) const {
  return seed && seed->time <= own.time + preference ? Arrival{seed->time, seed->gradient}
                                                     : Arrival{own.time, own.gradient};
}

double InterfaceUpdater::preference(const Side& side) const {
  return setting_.start.point_source ? kSeedPreference * medium_.slowest_step(side.node) : 0;
}

void InterfaceUpdater::update_site(int lead, float clock, Results& results, Offers& offers) {
  const Strata::Site& site = strata_.site_of(lead);
  const Node& held = setting_.nodes[lead];
  ++counts_.updates;
  counts_.reopened += held.accepted();
  gather_sides(site);
  const Side* first = solve_sides(site.place);
  const Arrival front = first ? first->earliest(preference(*first)) : Arrival{kInfinity, {}};
  const float quickest = pace_of(medium_, lead), time = static_cast<float>(front.time);

  if (held.accepted() && !(time < held.time - std::max(1e-4 * quickest, kTie * time))) return;

  const bool complete = std::ranges::all_of(sides_, [&](const Side& side) {
    return side.own.complete || side.approach->estimate() > time ||
           (side.seed && side.seed->time <= time);
  });
  const float wait = complete ? 0 : wait_for(lead, time, clock);
  if (!held.accepted() && (time > clock + kLatest * quickest || wait > clock)) {
    ++counts_.deferred;
    results.add(lead, {Node::kFar, held.waiting.has_seed, 0, 0});
    const float key = std::max(time, wait);
    if (first) offers.add(lead, {key, kNoBound, due_for(setting_, lead, key)});
    return;
  }
  for (const Side& side : sides_) {
    Arrival own = side.earliest(preference(side));
    if (own.time > front.time + 1e-4 * quickest)
      own.gradient =
          refracted(medium_, side.node, front.gradient, normal_into(side, *first, site.place))
              .gradient;
    own = {front.time, on_slowness_surface(medium_, side.node, own.gradient)};
    results.add(side.node, std::bit_cast<std::array<float, 4>>(Node::accepted_at(
                               own.time, own.gradient, medium_.lattice.dimensions)));
    if (time > setting_.max_time + kOverrun * medium_.slowest_step(side.node)) continue;
    strata_.visit_near(side.layer, site.place, reach_at(strata_, medium_.lattice, site.place),
                       [&](int other, const Vector& offset) {
                         if (other != side.node && is_next(strata_, offset))
                           offer(side.node, own, other, offset, clock, offers);
                       });
  }
}

void InterfaceUpdater::gather_sides(const Strata::Site& site) {
  sides_.clear();
  for (int node = site.first; node < site.first + site.count; ++node) {
    const Node& own = setting_.nodes[node];
    if (std::isnan(own.time)) continue;
    const int layer = strata_.layer_of(node);
    Approach& approach = approaches_[layer];
    approach.look_round(node, site.place, layer);
    const bool seeded = !own.accepted() && own.waiting.has_seed > 0;
    sides_.push_back({node,
                      layer,
                      seeded ? setting_.start.seed_at(node) : nullptr,
                      approach.estimate() < kInfinity ? approach.outwardness() : kInfinity,
                      &approach,
                      {}});
  }
  std::ranges::sort(sides_, {},
                    [](const Side& side) { return std::pair(side.outwardness, side.node); });
}

/// Returns the side by which the wave comes, if any.
const InterfaceUpdater::Side* InterfaceUpdater::solve_sides(const Vector& place) {
  const auto earliest = [&] {
    const Side& side = *std::ranges::min_element(
        sides_, {}, [&](const Side& one) { return one.earliest(preference(one)).time; });
    return side.earliest(0).time < kInfinity ? &side : nullptr;
  };
  for (Side& side : sides_) {
    if (may_be_first(side, place, earliest())) side.own = side.approach->solve();
  }
  for (Side& side : sides_) {
    // A point source's own seeds have crossed at the best place.
    if (!side.own.on_surface || (side.seed && setting_.start.point_source)) continue;
    for (const Side& other : sides_) {
      const bool itself = &other == &side;
      if (itself
              ? !side.seed
              : !strata_.touches(other.layer, strata_.clamped(side.layer, place - side.own.path)))
        continue;
      const Arrival incident =
          itself ? Arrival{side.seed->time, side.seed->gradient} : other.earliest(0);
      // It runs the way that the incident wave does, which the foot before its start knows only
      // roughly.
      if (start_head_wave(side.own, incident))
        side.own.gradient =
            refracted(medium_, side.node, incident.gradient, normal_into(side, other, place))
                .gradient;
    }
  }
  return earliest();
}

/// A wave that leaves the surface steeply is earlier than any along it, unless another front comes.
bool InterfaceUpdater::may_be_first(const Side& side, const Vector& place,
                                    const Side* first) const {
  const double estimate = side.approach->estimate();
  if (!first || estimate == kInfinity) return estimate < kInfinity;
  const Arrival front = first->earliest(0);
  const double step = medium_.slowest_step(side.node);
  if (estimate > front.time + step) return false;
  // A wave along the surface that is not yet a head wave at its foot needs the incident one.
  const Approach::Result& along = first->own;
  if (along.on_surface && along.rise < 0.985 * (along.time - along.start) && first != &side)
    return true;
  return side.outwardness == 0 || estimate < front.time - kChallenge * step ||
         refracted(medium_, side.node, front.gradient, normal_into(side, *first, place)).sine > 0.9;
}

/// A head wave starts between two nodes, where the incident wave's slowness along the surface rises
/// through the layer's own. That wave's squared time is interpolated along the path. Says whether
/// the head wave starts on it.
bool InterfaceUpdater::start_head_wave(Approach::Result& result, const Arrival& incident) {
  const double chord = result.time - result.start, last = incident.gradient.dot(result.path);
  if (!(incident.time < kInfinity && result.rise < chord && chord < last)) return false;
  const Vector unit = Vector::UnitX();
  const EdgeSag sag({0, Vector::Zero(), result.start, result.rise * unit},
                    {0, unit, incident.time, last * unit});
  const double rise = (incident.time - result.start) * (incident.time + result.start);
  const auto time_from = [&](double share) {
    const double depth = share * (1 - share) * (sag.mean + (2 * share - 1) * sag.tilt);
    return std::sqrt(std::max(result.start * result.start + share * rise - depth, 0.0)) +
           (1 - share) * chord;
  };
  double low = 0, high = 1;
  for (int n = 0; n < 10; ++n) {
    const double middle = (low + high) / 2;
    (time_from(middle + 1e-4) < time_from(middle - 1e-4) ? low : high) = middle;
  }
  const double time = time_from((low + high) / 2);
  if (time >= result.time) return false;
  result.time = time;
  return low > 0.05;
}

Vector InterfaceUpdater::normal_into(const Side& side, const Side& from,
                                     const Vector& place) const {
  const bool downward =
      from.layer == side.layer
          ? strata_.level_of(place) - strata_.level(side.layer, strata_.prism_at(place)) <
                kOnSurface
          : from.layer < side.layer;
  return downward ? strata_.normal(side.layer, place)
                  : Vector(-strata_.normal(side.layer + 1, place));
}

/// Each wait is as long as all before it, until no neighbour can be of use any more.
float InterfaceUpdater::wait_for(int node, double time, float clock) const {
  const double last = time + kPatience * medium_.slowest_step(node),
               now = std::max<double>(time, clock);
  return static_cast<float>(
      std::min(last, now + std::max({now - time, 0.5 * medium_.quickest_step(node),
                                     0.02 * medium_.slowest_step(node)})));
}

/// Whether the kernel may have lacked a node of the cell behind this one.
bool InterfaceUpdater::is_hindered(const Cell& cell, int node, const Vector& gradient) const {
  const Vector ray = medium_.probe->group_velocity(node, gradient);
  const int vertical = strata_.vertical;
  const double dip = std::abs(ray[vertical]) / ray.head(vertical).lpNorm<Eigen::Infinity>();
  const double aspect = strata_.aspect(strata_.column_of(cell));
  const bool grazes = aspect > kLongEdge && dip < std::min(kSquare * aspect, kMostRows);
  Cell low = Cell::Zero(), high = Cell::Zero();
  for (int a = 0; a <= vertical; ++a) {
    const double share = gradient[a] / medium_.step(node, a),
                 way = std::abs(share) < 0.05 ? 0 : ray[a];
    const int reach = a == vertical && grazes ? 2 + static_cast<int>(dip) : 1;
    const bool along = std::abs(ray[a]) * medium_.step(node, a) < 0.05;
    low[a] = along || way >= 0 ? -reach : 0;
    high[a] = along || way <= 0 ? reach : 0;
  }
  const int layer = strata_.opener_of(cell).value_or(0);
  for (int c = 0; c < 2 << vertical; ++c) {
    Cell corner = cell;
    for (int a = 0; a <= vertical; ++a) corner[a] += c >> a & 1 ? high[a] : low[a];
    corner[vertical] = std::clamp(corner[vertical], 0, medium_.lattice.size[vertical] - 1);
    if (medium_.lattice.holds(corner) &&
        !strata_.span(layer, strata_.column_of(corner)).opens(strata_.level_of(corner)))
      return true;
  }
  return false;
}

std::optional<InterfaceUpdater::Revision> InterfaceUpdater::revise(int node, const Arrival& found,
                                                                   float clock) {
  const Cell cell = medium_.lattice.cell(node);
  const Vector place = cell.cast<double>();
  const int layer = strata_.opener_of(cell).value_or(0), dimensions = medium_.lattice.dimensions;
  bool doubtful = found.time == kInfinity || is_hindered(cell, node, found.gradient);
  if (!doubtful) {
    strata_.visit_near(
        layer, place, reach_at(strata_, medium_.lattice, place),
        [&](int other, const Vector& offset) {
          const Node& site = setting_.nodes[other];
          if (!strata_.is_interface(other) || !(site.accepted() && site.time < found.time)) return;
          const double edge = edge_time(medium_, node, other, offset);
          doubtful = doubtful || predicted(site.time, -site.gradient(dimensions).dot(offset),
                                           edge) < found.time - kChallenge / 2 * edge;
        });
  }
  if (!doubtful) return std::nullopt;
  ++counts_.retries;
  Approach& approach = approaches_[layer];
  approach.look_round(node, place, layer);
  const Approach::Result own = approach.solve();
  const Arrival best = own.time < found.time ? Arrival{own.time, own.gradient} : found;
  const bool waits = !own.complete && strata_.is_near(node) && approach.estimate() < best.time;
  if (!(own.time < found.time) && !waits) return std::nullopt;
  return Revision{best, waits ? wait_for(node, best.time, clock) : 0};
}

void InterfaceUpdater::tell_sites(int node, const Node& accepted, float clock,
                                  Offers& offers) const {
  if (accepted.time > setting_.max_time + kOverrun * medium_.slowest_step(node)) return;
  const Cell cell = medium_.lattice.cell(node);
  const Vector place = cell.cast<double>();
  const Arrival front{accepted.time, accepted.gradient(medium_.lattice.dimensions)};
  strata_.visit_near(strata_.opener_of(cell).value_or(0), place,
                     reach_at(strata_, medium_.lattice, place),
                     [&](int other, const Vector& offset) {
                       if (strata_.is_interface(other) && is_next(strata_, offset))
                         offer(node, front, other, offset, clock, offers);
                     });
}

/// As make_offers() does. An offer of one rounding less reopens a node.
void InterfaceUpdater::offer(int from, const Arrival& front, int to, const Vector& offset,
                             float clock, Offers& offers) const {
  const Node& other = setting_.nodes[to];
  if (std::isnan(other.time) || (other.accepted() && other.time <= front.time)) return;
  const int lead = lead_of(medium_, setting_.nodes, to);
  const float held = setting_.nodes[lead].time, now = clock * (1 - 1e-6F);
  const double edge = edge_time(medium_, from, to, offset);
  const auto key = static_cast<float>(predicted(front.time, front.gradient.dot(offset), edge));
  if (other.accepted()) {
    const double own_rise = other.gradient(medium_.lattice.dimensions).dot(offset);
    const bool missed = !setting_.nodes[from].accepted() && held > key + kChallenge * edge &&
                        held - front.time > own_rise + kChallenge / 4 * edge;
    if ((missed || held > front.time + (1 + kChallenge) * edge) && held > key * (1 + kTie))
      offers.add(lead, {0, held * (1 - 1.2e-7F), due_for(setting_, lead, now)});
  } else if (key + kWorthQueueing * pace_of(medium_, to) < -held) {
    offers.add(lead,
               {std::max(key, kFirstKey), kNoBound, due_for(setting_, lead, std::max(key, now))});
  }
}

}  // namespace ngspm::detail
