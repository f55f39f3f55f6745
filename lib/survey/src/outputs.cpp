#include "outputs.hpp"

#include "base/gdal_support.hpp"

namespace ngspm::detail {

Protection protection_of(const WriteOptions& files, const std::vector<std::string>& model_paths,
                         const std::vector<std::string>& list_paths) {
  Protection protection{files.overwrite, files.keep};
  const auto add = std::back_inserter(protection.inputs);
  std::ranges::copy(model_paths, add);
  for (const std::string& path : list_paths) {
    protection.inputs.push_back(path);
    if (files.overwrite) std::ranges::copy(files_of(path), add);
  }
  return protection;
}

void commit(const std::vector<Staging*>& outputs, const WriteOptions& files) {
  if (files.cancelled && files.cancelled()) throw Cancelled();
  Staging::commit_all(outputs);
}

}  // namespace ngspm::detail
