// The queue of waiting nodes, against a sorted list.
#include <map>

#include "analytic/support.hpp"
#include "march/front.hpp"
#include "march/march.hpp"

namespace ngspm::test {
namespace {

/// A queue over the nodes of a square, with the keys that it should hold.
struct Queue {
  explicit Queue(detail::Windows windows = {})
      : setting{medium, nodes.data(), start, {}, HUGE_VALF, 1, windows},
        kernel(detail::make_kernel(setting)) {}

  void offer(const std::map<int, float>& keys, float lead = 0) {
    detail::Offers offers;
    for (const auto& [node, key] : keys) {
      nodes[node].time = -key;
      offers.add(node, {key, key, key - lead});
      waiting[node] = key;
    }
    front.add_standing(offers);
  }

  std::map<int, float> random_keys(unsigned seed, int share, double low, double high) const {
    const std::vector<float> keys = noise(medium.grid, seed, low, high);
    std::map<int, float> result;
    for (int n = 0; n < std::ssize(keys); n += share)
      result[medium.lattice.node({n % 200, n / 200, 0})] = keys[n];
    return result;
  }

  /// The band at this time must be just the waiting nodes that are due. They are then accepted.
  void check_band(float time, float lead) {
    const std::span<const int> taken = front.take(time);
    std::vector<int> band(taken.begin(), taken.end()), due;
    std::ranges::sort(band);
    for (const auto& [node, key] : waiting) {
      if (key - lead <= time) due.push_back(node);
    }
    BOOST_REQUIRE(band == due);
    for (const int node : due) {
      nodes[node].time = 0;
      waiting.erase(node);
    }
  }

  detail::Medium medium{Model(box(2, 200)).set(vp, 1), Wave::qP, 1};
  detail::Buffer<detail::Node> nodes = detail::fresh_nodes(medium, 1);
  detail::Start start;

  detail::Setting setting;
  std::unique_ptr<detail::Kernel> kernel;
  detail::Front front{setting, *kernel};
  std::map<int, float> waiting;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(queue)

/// There are more piles than shortcuts to them.
BOOST_AUTO_TEST_CASE(each_band_is_exactly_the_nodes_that_are_due) {
  Queue queue;
  queue.offer(queue.random_keys(1, 8, 1, 1e4), 0.25);
  while (!queue.waiting.empty()) {
    float least = HUGE_VALF;
    for (const auto& entry : queue.waiting) least = std::min(least, entry.second);
    BOOST_REQUIRE(queue.front.first_due() == least - 0.25F);
    queue.check_band(least * 1.01F, 0.25);
  }
  BOOST_TEST(std::isinf(queue.front.first_due()));
}

BOOST_AUTO_TEST_CASE(a_node_that_gets_an_earlier_key_comes_out_once) {
  Queue queue;
  queue.offer(queue.random_keys(1, 1, 20, 30));
  queue.offer(queue.random_keys(2, 3, 5, 10));
  for (const float time : {4.0F, 10.0F, 25.0F, 30.0F})
    queue.check_band(time, 0);  // large enough to be sorted
  BOOST_TEST(queue.waiting.empty());
}

BOOST_AUTO_TEST_CASE(a_later_window_keeps_its_nodes_until_it_opens) {
  Queue queue({1.0F / 64, 0});
  queue.offer(queue.random_keys(1, 1, 1, 2));
  for (int window = 0; window < 4; ++window) {
    const std::span<const int> band = queue.front.take(2);
    BOOST_TEST(band.size() == 200 * std::min(64, 200 - 64 * window));
    for (const int node : band) BOOST_REQUIRE(queue.medium.lattice.cell(node)[1] / 64 == window);
    BOOST_REQUIRE(queue.front.waiting().any() == (window < 3));
    queue.front.open(queue.front.waiting().next_after(queue.front.window()));
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test
