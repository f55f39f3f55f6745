// The marching loop. Each turn takes a band of nodes from the queue, updates them all from the
// nodes accepted before, and then accepts them together.
//
// Each thread owns a share of the grid's rows, with their queue, and writes only those nodes.
// What is written is always a least value, which no order of arrival can change; so the result is
// the same, bit for bit, for any number of threads.
#include "march/march.hpp"

#include "march/front.hpp"
#include "march/shortcuts.hpp"
#include "threads.hpp"

namespace ngspm::detail {
namespace {

/// Deals out tiles of rows, small enough that any wavefront crosses every thread's share.
class Owners {
 public:
  Owners(const Lattice& lattice, int threads)
      : owner_(threads == 1 ? 0 : (lattice.count >> kShift) + 1) {
    const int tile = std::clamp(std::max(lattice.size[1], lattice.size[2]) / (4 * threads), 4, 32);
    for (std::size_t n = 0; n < owner_.size(); ++n) {
      const auto node = static_cast<int>(n << kShift);
      const int row = node % lattice.stride[2] / lattice.stride[1],
                level = node / lattice.stride[2];
      owner_[n] =
          static_cast<unsigned char>((row / tile + level / tile * (threads / 3 | 1)) % threads);
    }
  }

  int of(int node) const { return owner_.empty() ? 0 : owner_[node >> kShift]; }

 private:
  static constexpr int kShift = 6;
  std::vector<unsigned char> owner_;
};

struct alignas(64) Worker {
  Worker(const Setting& setting, int threads)
      : kernel(make_kernel(setting)), front(*kernel), outbox(threads) {}

  std::unique_ptr<Kernel> kernel;
  Front front;
  Results results;
  Offers offers;               ///< to its own nodes
  std::vector<Offers> outbox;  ///< to each other worker's

  // What the others read between two bands.
  alignas(64) float least_key = 0;
  double accepted = 0;
  bool stop = false;
};

class March {
 public:
  March(const Medium& medium, const Start& start, const Options& options, Node* nodes)
      : shortcuts_(medium, start),
        setting_{medium, nodes, shortcuts_, start.focus,
                 static_cast<float>(options.max_time - start.origin_time)},
        start_(start),
        nodes_(nodes),
        progress_(options, medium) {
    // The pattern only needs restoring in media that are not elliptic.
    if (medium.law == Law::isotropic || medium.law == Law::elliptic) setting_.focus.reset();
  }

  void run(int threads) {
#pragma omp parallel num_threads(threads)
    {
      const int me = omp_get_thread_num(), team = omp_get_num_threads();
      int patience = Barrier::kMostPatience;
      if (me == 0) error_.guard(0, [&] { prepare(team); });
      barrier_.wait(team, patience);
      if (static_cast<int>(workers_.size()) == team) work(me, patience);
    }
    error_.rethrow();
  }

 private:
  void prepare(int threads) {
    owners_.emplace(setting_.medium.lattice, threads);
    std::vector<std::unique_ptr<Worker>> workers(threads);
    for (auto& worker : workers) worker = std::make_unique<Worker>(setting_, threads);
    shortcuts_.mark(nodes_);
    for (const Seed& seed : start_.seeds) {
      workers[owners_->of(seed.node)]->offers.add(
          seed.node, {std::max(static_cast<float>(seed.time), kFirstKey), 0, 0});
    }
    for (auto& worker : workers) {
      take_offers(worker->offers, worker->front);
      worker->least_key = worker->front.least_key();
    }
    workers_ = std::move(workers);
  }

  void work(int me, int& patience) {
    Worker& worker = *workers_[me];
    const int team = static_cast<int>(workers_.size());
    for (;;) {
      float least_key = std::numeric_limits<float>::infinity();
      double accepted = 0;
      for (const auto& other : workers_) {
        if (other->stop) return;
        least_key = std::min(least_key, other->least_key);
        accepted += other->accepted;
      }
      if (std::isinf(least_key)) return;
      error_.guard(me, [&] {
        if (me == 0) progress_.report(accepted);
        update(me, least_key);
      });
      barrier_.wait(team, patience);
      if (!error_.happened()) error_.guard(me, [&] { commit(me); });
      worker.least_key = worker.front.least_key();
      worker.stop = error_.happened();
      barrier_.wait(team, patience);
    }
  }

  /// Reads any node and writes none.
  void update(int me, float least_key) {
    Worker& worker = *workers_[me];
    Offers& offers = worker.offers;
    worker.results.size = offers.size = 0;
    worker.kernel->update(worker.front.take(least_key, nodes_), least_key, worker.results, offers);
    if (workers_.size() == 1) return;
    for (Offers& box : worker.outbox) box.size = 0;
    int kept = 0;
    for (int n = 0; n < offers.size; ++n) {
      const int owner = owners_->of(offers.node[n]);
      if (owner == me) {
        offers.move(n, kept++);
      } else {
        worker.outbox[owner].add(offers.node[n], offers.values(n));
      }
    }
    offers.size = kept;
  }

  /// Reads and writes this worker's nodes only.
  void commit(int me) {
    Worker& worker = *workers_[me];
    const Results& results = worker.results;
    int accepted = 0;
    for (int n = 0; n < results.size; ++n) {
      prefetch(nodes_, results, n);
      Node& node = nodes_[results.node[n]];
      node.time = results.columns[0][n];
      for (int a = 0; a < 3; ++a) node.rest[a] = results.columns[a + 1][n];
      accepted += results.columns[0][n] >= 0;
    }
    worker.accepted += accepted;
    for (const auto& other : workers_) {
      const Offers& box = other->outbox[me];
      for (int n = 0; n < box.size; ++n) worker.offers.add(box.node[n], box.values(n));
    }
    take_offers(worker.offers, worker.front);
  }

  /// A waiting node takes the least key. An accepted one that an edge beats takes the edge's time
  /// and is updated again: so no two neighbours ever differ by more than the edge between them.
  void take_offers(Offers& offers, Front& front) {
    for (int n = 0; n < offers.size; ++n) {
      prefetch(nodes_, offers, n);
      float& time = nodes_[offers.node[n]].time;
      const float key = offers.columns[std::signbit(time) ? Offers::kKey : Offers::kBound][n],
                  held = std::abs(time);
      time = std::copysign(std::min(key, held), time);
      offers.columns[Offers::kKey][n] =
          std::array{-1.0F, key}[key < held];  // a branch would be guessed wrong
    }
    front.add_standing(offers, nodes_);
  }

  Shortcuts shortcuts_;
  Setting setting_;
  const Start& start_;
  Node* nodes_;
  Progress progress_;
  std::optional<Owners> owners_;
  std::vector<std::unique_ptr<Worker>> workers_;
  Barrier barrier_;
  FirstError error_;
};

}  // namespace

Buffer<Node> fresh_nodes(const Medium& medium, int threads) {
  const int count = medium.lattice.count;
  Buffer<Node> nodes(count);
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int n = 0; n < count; ++n)
    nodes[n] = {medium.open(n) ? Node::kFar : std::numeric_limits<float>::quiet_NaN(), {}};
  return nodes;
}

void march(const Medium& medium, const Start& start, const Options& options, Node* nodes) {
  March(medium, start, options, nodes).run(thread_count(options.threads, medium.lattice.count));
}

}  // namespace ngspm::detail
