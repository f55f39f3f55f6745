#include "phases/chains.hpp"

#include "media/layering.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

Chains::Chains(Model model, Solver solver)
    : model_(std::move(model)), solver_(std::move(solver)), layers_(Layering::of(model_).layers()) {
  const Medium& medium = route().medium();
  for (int a = 0; a < 3; ++a) {
    if (model_.grid().axis(a).size != medium.grid.axis(a).size ||
        layers_ != (medium.strata ? medium.strata->layers : 1))
      fail("the model's grid is not the solver's; pass the model that the solver was made from");
  }
  for (const Route::Leg& leg : route().legs) {
    for (int layer = 0; layer < layers_; ++layer) chains_.emplace_back(model_, layer, *leg.medium);
  }
}

std::vector<Parameter> Chains::parameters() const {
  std::vector<Parameter> all;
  for (const Chain& chain : chains_) {
    for (const Parameter parameter : chain.parameters()) {
      if (std::ranges::count(all, parameter) == 0) all.push_back(parameter);
    }
  }
  return all;
}

bool Chains::depends_on(Parameter parameter) const {
  return std::ranges::any_of(chains_,
                             [&](const Chain& chain) { return chain.depends_on(parameter); });
}

void Chains::require(Parameter parameter) const {
  if (!depends_on(parameter)) refuse_parameter(parameter, parameters());
}

void refuse_parameter(Parameter parameter, const std::vector<Parameter>& choices) {
  std::vector<std::string> names;
  for (const Parameter choice : choices) {
    if (std::ranges::count(names, name_of(choice)) == 0) names.emplace_back(name_of(choice));
  }
  fail("this wave's times do not depend on a given ", name_of(parameter),
       "; choose slowness or one of ", joined(names), ", or set it in the model");
}

}  // namespace ngspm::detail
