// The marching loop. Each turn takes a band of nodes from the queue, updates them all from the
// nodes accepted before, and then accepts them together. When the open window has none left, the
// turn opens the next.
//
// Each thread owns a share of the grid's rows, with their queue, and writes only those nodes.
// What is written is always a least value, which no order of arrival can change; so the result is
// the same, bit for bit, for any number of threads.
#include "march/march.hpp"

#include "march/front.hpp"
#include "march/images.hpp"
#include "march/interface_updater.hpp"
#include "march/owners.hpp"
#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

/// What the workers tell each other between two turns.
struct Status {
  float first_due = std::numeric_limits<float>::infinity();
  Waiting waiting;
  double accepted = 0;
  bool stop = false;

  void add(const Status& other) {
    first_due = std::min(first_due, other.first_due);
    waiting.add(other.waiting);
    accepted += other.accepted;
    stop = stop || other.stop;
  }
};

struct alignas(64) Worker {
  explicit Worker(const Setting& setting)
      : interfaces(setting.medium.strata ? std::make_unique<InterfaceUpdater>(setting) : nullptr),
        kernel(make_kernel(setting, interfaces.get())),
        front(setting, *kernel) {}

  void publish(bool stop) { status = {front.first_due(), front.waiting(), accepted, stop}; }

  std::unique_ptr<InterfaceUpdater> interfaces;
  std::unique_ptr<Kernel> kernel;
  Front front;
  std::vector<int> inner;  ///< the band without its sites
  Results results;
  Offers offers;  ///< to its own nodes
  double accepted = 0;
  std::size_t bands = 0;
  alignas(64) Status status;
};

/// Each window looks over every waiting seed, so a source that fires for very long gets only one.
Windows windows_for(const Windows& windows, const Start& start) {
  constexpr double kMostWindows = 100;
  const double latest = std::ranges::max(start.seeds, {}, &Seed::time).time;
  return latest * windows.per_second < kMostWindows ? windows : Windows{};
}

class March {
 public:
  March(const Medium& medium, const Windows& windows, const Start& start, const Options& options,
        Node* nodes)
      : setting_{medium,
                 nodes,
                 start,
                 start.point_source,
                 static_cast<float>(options.max_time - start.origin_time),
                 kBandWidth * medium.quickest_step(start.seeds.front().node),
                 windows_for(windows, start)},
        start_(start),
        nodes_(nodes),
        progress_(options, medium) {
    // The pattern only needs restoring in media that are not elliptic.
    if (medium.hamiltonian == Hamiltonian::isotropic || medium.hamiltonian == Hamiltonian::elliptic)
      setting_.point_source.reset();
  }

  Traveltimes::Counts run(int threads) {
    const int first_patience = Barrier::first_patience(threads);
#pragma omp parallel num_threads(threads)
    {
      const int me = omp_get_thread_num(), team = omp_get_num_threads();
      int patience = first_patience;
      if (me == 0) error_.guard(0, [&] { prepare(team); });
      barrier_.wait(team, patience);
      if (static_cast<int>(workers_.size()) == team) work(me, patience);
    }
    error_.rethrow();
    Traveltimes::Counts counts;
    for (const auto& worker : workers_) {
      counts += worker->kernel->counts();
      if (worker->interfaces) counts += worker->interfaces->counts();
    }
    counts.bands = workers_[0]->bands;
    return counts;
  }

 private:
  void prepare(int threads) {
    owners_.emplace(setting_.medium, setting_.windows, threads);
    mail_.resize(static_cast<std::size_t>(threads) * threads);
    std::vector<std::unique_ptr<Worker>> workers(threads);
    for (auto& worker : workers) worker = std::make_unique<Worker>(setting_);
    for (const Seed& seed : start_.seeds) {
      nodes_[seed.node].waiting.has_seed = 1;
      const float key = std::max(static_cast<float>(seed.time), kFirstKey);
      const int lead = lead_of(setting_.medium, nodes_, seed.node);
      workers[owners_->of(lead)]->offers.add(lead, {key, 0, due_for(setting_, lead, key)});
    }
    for (auto& worker : workers) {
      take_offers(worker->offers, worker->front);
      worker->publish(false);
    }
    workers_ = std::move(workers);
  }

  void work(int me, int& patience) {
    Worker& worker = *workers_[me];
    const int team = static_cast<int>(workers_.size());
    for (;;) {
      Status all;
      for (const auto& other : workers_) all.add(other->status);
      const bool exhausted = std::isinf(all.first_due);
      if (all.stop || (exhausted && !all.waiting.any())) return;
      error_.guard(me, [&] {
        if (me == 0) progress_.report(all.accepted);
        if (exhausted) {
          worker.front.open(all.waiting.next_after(worker.front.window()));
        } else {
          update(me, all.first_due);
        }
      });
      barrier_.wait(team, patience);
      if (!exhausted && !error_.happened()) error_.guard(me, [&] { commit(me); });
      worker.publish(error_.happened());
      barrier_.wait(team, patience);
    }
  }

  /// Reads any node and writes none.
  void update(int me, float clock) {
    Worker& worker = *workers_[me];
    Offers& offers = worker.offers;
    worker.results.size = offers.size = 0;
    ++worker.bands;
    std::span<const int> band = worker.front.take(clock);
    if (worker.interfaces) {
      worker.inner.clear();
      for (const int node : band) {
        node < setting_.medium.lattice.count
            ? worker.inner.push_back(node)
            : worker.interfaces->update_site(node, clock, worker.results, offers);
      }
      band = worker.inner;
    }
    worker.kernel->update(band, clock, worker.results, offers);
    redirect_from_images(setting_.medium.lattice, offers);
    if (workers_.size() == 1) return;
    Mailbox* outbox = &mail_[me * workers_.size()];
    for (std::size_t n = 0; n < workers_.size(); ++n) outbox[n].clear();
    int kept = 0;
    for (int n = 0; n < offers.size; ++n) {
      const int owner = owners_->of(offers.node[n]);
      if (owner == me) {
        offers.move(n, kept++);
      } else {
        outbox[owner].post(offers, n);
      }
    }
    offers.size = kept;
  }

  /// Reads and writes this worker's nodes only.
  void commit(int me) {
    Worker& worker = *workers_[me];
    const Results& results = worker.results;
    const float *times = results.columns[0].data(), *p0 = results.columns[1].data(),
                *p1 = results.columns[2].data(), *p2 = results.columns[3].data();
    const int* numbers = results.node.data();
    for (int n = 0, count = results.size; n < count; ++n) {
      prefetch(nodes_, numbers + n);
      // Whichever member of the union the three floats are, they have this layout.
      nodes_[numbers[n]] = {times[n], {{p0[n], p1[n], p2[n]}}};
    }
    const auto accepted = static_cast<int>(
        std::count_if(times, times + results.size, [](float time) { return time >= 0; }));
    worker.accepted += accepted + share_at_poles(setting_.medium, results, nodes_);
    for (std::size_t n = 0; n < workers_.size(); ++n)
      mail_[n * workers_.size() + me].deliver(worker.offers);
    take_offers(worker.offers, worker.front);
  }

  /// A waiting node takes the least key. An accepted one that an edge beats takes the edge's time
  /// and is updated again: so no two neighbours ever differ by more than the edge between them.
  void take_offers(Offers& offers, Front& front) {
    const int* numbers = offers.node.data();
    float* keys = offers.columns[Offers::kKey].data();
    const float* bounds = offers.columns[Offers::kBound].data();
    // On their bits, which order as the times do and need no branch that would be guessed wrong.
    using Bits = std::uint32_t;
    constexpr Bits kMinus = 1U << 31U;
    for (int n = 0, count = offers.size; n < count; ++n) {
      prefetch(nodes_, numbers + n);
      float& time = nodes_[numbers[n]].time;
      const auto held = std::bit_cast<Bits>(time);
      const Bits waits = 0 - (held >> 31U);
      const Bits offered = ((std::bit_cast<Bits>(keys[n]) | kMinus) & waits) |
                           (std::bit_cast<Bits>(bounds[n]) & ~waits);
      time = std::bit_cast<float>(std::min(offered, held));
      const Bits outbid = 0 - Bits{offered >= held};  // a NaN, which no node holds
      keys[n] = std::bit_cast<float>((offered & ~kMinus) | outbid);
    }
    front.add_standing(offers);
  }

  Setting setting_;
  const Start& start_;
  Node* nodes_;
  alignas(64) Progress progress_;
  alignas(64) std::optional<Owners> owners_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::vector<Mailbox> mail_;  ///< by sender, then receiver
  Barrier barrier_;
  FirstError error_;
};

}  // namespace

Buffer<Node> fresh_nodes(const Medium& medium, int threads) {
  const int count = medium.nodes();
  Buffer<Node> nodes(count);
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int n = 0; n < count; ++n)
    nodes[n] = {medium.open(n) ? Node::kFar : std::numeric_limits<float>::quiet_NaN(), {}};
  return nodes;
}

Traveltimes::Counts march(const Medium& medium, const Windows& windows, const Start& start,
                          const Options& options, Node* nodes) {
  return March(medium, windows, start, options, nodes)
      .run(thread_count(options.threads, medium.lattice.count));
}

}  // namespace ngspm::detail
