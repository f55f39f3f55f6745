// The chain rule, from a medium's records back to the model's samples.
#pragma once

#include "media/carry.hpp"
#include "media/medium.hpp"

namespace ngspm::detail {

/// How one layer's records change with the parameters. Any thread may ask.
class Chain {
 public:
  /// The arguments must outlive this. Throws Error for a speed function.
  Chain(const Model& whole, int layer, const Medium& medium);
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;

  /// Those on which its times depend, the speed first.
  std::vector<Parameter> parameters() const;

  /// Every medium depends on Parameter::slowness.
  bool depends_on(Parameter parameter) const;

  /// A record's derivatives by its own value of a parameter.
  struct Rates {
    double slowness = 0;  ///< of the logarithm of the reference slowness
    Coefficients coefficients{};

    /// That value's derivative by a sample. Beside a surface, several have a part in it.
    struct Tap {
      std::size_t node = 0;  ///< of the grid, x fastest
      double weight = 0;
    };
    std::array<Tap, 3> taps{};
  };

  /// For an open node of the lattice or a ghost, and a parameter on which the medium depends.
  /// Throws Error if the model is no longer the one that the medium was made from.
  Rates at(int record, const Cell& cell, Parameter parameter) const;

 private:
  /// The logarithm of the reference slowness, which is NaN for no real rock, and the coefficients.
  struct Rock {
    double slowness;
    Coefficients coefficients;
  };

  Rock convert(const Sample& sample) const;
  Sample read(const Cell& cell, const std::optional<Carry>& carry) const;
  void require_unchanged(int record, const Cell& cell, const Rock& rock) const;
  double step_for(const Sample& sample, Parameter parameter) const;
  void differentiate(Sample& sample, const Rock& rock, Parameter parameter, Rates& rates) const;
  void add_taps(int record, const Carry& carry, Parameter parameter, Rates& rates) const;

  const Model& whole_;
  Model model_;
  int layer_;
  const Medium& medium_;
  Parameterization given_;
  int count_;  ///< of the coefficients that the parameters set

  using Reader = std::pair<Parameter, FieldReader>;
  std::vector<Reader> readers_;  ///< the speed's is first
};

}  // namespace ngspm::detail
