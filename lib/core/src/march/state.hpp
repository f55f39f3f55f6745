// What the march keeps per node, and the lists that pass between its steps.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "medium.hpp"

namespace ngspm::detail {

/// Sixteen bytes, which one load fetches. The sign of `time` gives the node's state:
///
///   0 or more  accepted: seconds after the source's origin time
///   negative   waiting: minus its key in the queue, or minus infinity before it has one
///   NaN        a barrier
///
/// In an accepted node, `rest` is the time's gradient per index step. 2D leaves a float spare,
/// which keeps what `time` rounds away: over thousands of steps that would outgrow the method's
/// own error. In a waiting node, rest[0] is 1 if Shortcuts may know an arrival for it.
struct Node {
  float time;
  std::array<float, 3> rest;

  static constexpr float kFar = -std::numeric_limits<float>::infinity();

  bool accepted() const { return time >= 0; }
  double precise_time(int dimensions) const {
    return dimensions == 2 ? double{time} + rest[2] : time;
  }
  Vector gradient(int dimensions) const {
    return {rest[0], rest[1], dimensions == 3 ? rest[2] : 0};
  }

  static Node of(double time, const Vector& gradient, int dimensions) {
    const auto rounded = static_cast<float>(time);
    const Eigen::Vector3f p = gradient.cast<float>();
    return {rounded, {p[0], p[1], dimensions == 3 ? p[2] : static_cast<float>(time - rounded)}};
  }
};

/// The least key, so that a waiting source is told from an accepted one.
constexpr float kFirstKey = 1e-30F;

/// A node joins a band once its key is within this share of its quickest step of the least key.
constexpr float kBandWidth = 0.4F;

/// It goes back to the queue if its time turns out more than this share after the least key.
constexpr float kLatest = 0.7F;

/// A growing list of nodes with N floats each, column by column, so that vectors can be packed
/// into it. There is always room for a vector past the end.
template <int N>
struct List {
  int size = 0;
  std::vector<int> node;
  std::array<std::vector<float>, N> columns;

  void make_room(int more) {
    constexpr int kWidestVector = 16;
    const int needed = size + more + kWidestVector;
    if (needed <= static_cast<int>(node.size())) return;
    node.resize(needed + needed / 2);
    for (std::vector<float>& column : columns) column.resize(node.size());
  }

  void add(int new_node, const std::array<float, N>& values) {
    make_room(1);
    node[size] = new_node;
    for (int n = 0; n < N; ++n) columns[n][size] = values[n];
    ++size;
  }

  std::array<float, N> values(int place) const {
    std::array<float, N> result;
    for (int n = 0; n < N; ++n) result[n] = columns[n][place];
    return result;
  }

  void move(int from, int to) {
    node[to] = node[from];
    for (std::vector<float>& column : columns) column[to] = column[from];
  }
};

/// Fetches, for writing, the node that a loop over a list will want soon after this one.
template <int N>
void prefetch(const Node* nodes, const List<N>& list, int place) {
  __builtin_prefetch(nodes + list.node[std::min(place + 24, list.size - 1)], 1);
}

/// Nodes in the queue. A node is due when the least key reaches kDue.
struct Entries : List<2> {
  enum { kKey, kDue };
};

/// What newly accepted nodes tell their neighbours. kKey is an estimate of the neighbour's time,
/// kBound the time along the edge to it, and kLead how long before its key it is due.
struct Offers : List<3> {
  enum { kKey, kBound, kLead };
};

/// New contents for Nodes.
using Results = List<4>;

}  // namespace ngspm::detail
