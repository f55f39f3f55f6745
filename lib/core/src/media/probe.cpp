// The laws in double precision, one node at a time.
#include "media/convert-inl.hpp"
#include "media/local-inl.hpp"

namespace ngspm::detail {
namespace {

using namespace HWY_NAMESPACE;

template <int D, class Inner>
class LawProbe final : public Probe {
 public:
  explicit LawProbe(const Medium& medium) : inner_{medium} {}

  Leg leg(int node, const Vector& path) const override {
    return to_leg(inner_.chord({inner_.medium, node}, from_eigen<D>(path), {}));
  }
  double time(int node, const Vector& path) const override {
    return inner_.chord({inner_.medium, node}, from_eigen<D>(path), {}).time;
  }
  Vector aim(int node, const Vector& slowness) const override {
    return to_eigen(inner_.aim({inner_.medium, node}, from_eigen<D>(slowness)));
  }

 private:
  Inner inner_;
};

template <int D>
struct ProbeMaker {
  const Medium& medium;

  template <template <class, int> class LawAtNode>
  std::unique_ptr<const Probe> with() const {
    return std::make_unique<LawProbe<D, Anisotropic<LawAtNode<double, D>, double, D>>>(medium);
  }

  std::unique_ptr<const Probe> make() const {
    if (medium.law == Law::isotropic)
      return std::make_unique<LawProbe<D, Isotropic<double, D>>>(medium);
    return visit_law(medium.law, *this);
  }
};

template <int D>
struct ShapeSize {
  template <template <class, int> class LawAtNode>
  int with() const {
    return LawAtNode<double, D>::kSize;
  }
};

template <int D>
struct ShapeTime {
  const Shape& shape;
  const Vector& path;

  template <template <class, int> class LawAtNode>
  double with() const {
    Vec<double, LawAtNode<double, D>::kSize> record;
    std::copy_n(shape.begin(), record.entries.size(), record.entries.begin());
    return LawAtNode<double, D>(record).chord(from_eigen<D>(path), {}).time;
  }
};

}  // namespace

std::unique_ptr<const Probe> make_probe(const Medium& medium) {
  return medium.lattice.dimensions == 2 ? ProbeMaker<2>{medium}.make()
                                        : ProbeMaker<3>{medium}.make();
}

int shape_size_of(Law law, int dimensions) {
  return dimensions == 2 ? visit_law(law, ShapeSize<2>{}) : visit_law(law, ShapeSize<3>{});
}

double time_in_shape(Law law, int dimensions, const Shape& shape, const Vector& path) {
  if (law == Law::isotropic) return path.norm();
  return dimensions == 2 ? visit_law(law, ShapeTime<2>{shape, path})
                         : visit_law(law, ShapeTime<3>{shape, path});
}

}  // namespace ngspm::detail
