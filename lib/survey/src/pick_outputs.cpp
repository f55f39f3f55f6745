#include "pick_outputs.hpp"

#include "assembly/assembly.hpp"

namespace ngspm::detail {

Protection protection_of(const Survey& survey, const WriteOptions& files) {
  return protection_of(files, ModelFiles::of(survey.model).kept, survey.files);
}

VectorWriter::Fields residual_fields(const Pick& pick, double predicted,
                                     const std::string& problem) {
  std::string words = problem;
  std::erase(words, '`');
  return {{"observed", pick.time},
          {"residual", problem.empty() ? pick.time - predicted : kNaN},
          {"problem", words}};
}

}  // namespace ngspm::detail
