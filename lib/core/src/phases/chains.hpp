#pragma once

#include <deque>

#include "media/chain.hpp"
#include "phases/route.hpp"

namespace ngspm::detail {

/// A Chain for each leg of a phase and each layer of its model.
class Chains {
 public:
  /// Throws Error unless the solver has the model's grid and layers.
  Chains(Model model, Solver solver);
  Chains(const Chains&) = delete;
  Chains& operator=(const Chains&) = delete;

  const Route& route() const { return Route::of(solver_); }
  int layers() const { return layers_; }
  const Chain& of(int leg, int layer) const { return chains_[leg * layers_ + layer]; }

  /// Those on which any leg depends.
  std::vector<Parameter> parameters() const;
  bool depends_on(Parameter parameter) const;

  /// Throws Error, which lists the choices, unless it does.
  void require(Parameter parameter) const;

 private:
  Model model_;
  Solver solver_;
  int layers_;
  std::deque<Chain> chains_;
};

/// Throws the Error for a parameter that is none of these.
[[noreturn]] void refuse_parameter(Parameter parameter, const std::vector<Parameter>& choices);

}  // namespace ngspm::detail
