#include "dataset/provenance.hpp"

#include <ngspm/solver.hpp>

#include "base/words.hpp"
#include "crs/crs.hpp"
#include "crs/nonlinloc_transform.hpp"
#include "dataset/dataset.hpp"
#include "media/layering.hpp"
#include "text/decoding.hpp"

namespace ngspm::detail {
namespace {

// In the order of their enums.
constexpr std::array kInterpolations{"slowness", "speed", "cubic"};
constexpr std::array kWaves{"", "qP", "qSV", "qSH", "S"};

/// The place in a list of the word that is recorded under a key.
std::optional<int> recorded_among(std::span<const char* const> words, const std::string& key,
                                  const Metadata& metadata) {
  if (!metadata.contains(key)) return std::nullopt;
  const auto found = std::ranges::find(words, metadata.at(key));
  if (found == words.end()) fail("its ", key, " is '", metadata.at(key), "'; write the file again");
  return static_cast<int>(found - words.begin());
}

/// Word by word, as a shell parts them. A quotation that is cut short is closed again.
std::string command_without_secrets(const std::string& command) {
  std::vector<std::string> words(1);
  char quote = 0;
  for (std::size_t n = 0; n < command.size(); ++n) {
    const char c = command[n];
    c == ' ' && !quote ? void(words.emplace_back()) : words.back().push_back(c);
    if (c == '\\' && !quote && n + 1 < command.size()) words.back() += command[++n];
    if ((c == '\'' || c == '"') && (!quote || c == quote)) quote = quote ? '\0' : c;
  }
  for (std::string& word : words) {
    const std::string shown = without_secrets(word);
    word = shown + (word.starts_with('\'') && !shown.ends_with('\'') ? "'" : "");
  }
  return joined(words, " ");
}

/// Version 0.1.0 took two of NonLinLoc's transforms for slightly other CRSs, and recorded those. So
/// a recorded CRS of the transform's own method and meridian gives way to the transform.
void restore_transform(const std::string& line, Layout& layout) {
  layout.nonlinloc_transform = line;
  Layout exact = layout;
  NonLinLocTransform(line).place(exact);
  const auto essence = [](const std::string& wkt) {
    const OGRSpatialReference crs = parse_crs(wkt);
    const char* method = crs.GetAttrValue("PROJECTION");
    return text(method ? method : "", crs.GetNormProjParm(SRS_PP_CENTRAL_MERIDIAN));
  };
  if (layout.crs.empty() || essence(layout.crs) == essence(exact.crs)) layout = exact;
}

}  // namespace

Metadata describe_versions() {
  return {{"ngspm_version", version()}, {"ngspm_format_version", text(kPlainFormat)}};
}

Metadata describe_run(const std::string& command) {
  Metadata metadata = describe_versions();
  bool guessed = false;
  if (!command.empty())
    metadata["ngspm_command"] = decode(command_without_secrets(command), guessed);
  return metadata;
}

Metadata describe_solve(const Medium& medium, Method method,
                        const std::vector<std::string>& phases) {
  Metadata metadata{
      {"ngspm_method", kMethodNames.at(static_cast<std::size_t>(method))},
      {"ngspm_interpolation", kInterpolations.at(static_cast<std::size_t>(medium.interpolation))},
      {"ngspm_medium", medium.description},
      {"ngspm_wave", medium.shear ? "S" : "P"}};
  if (!joined(phases, "").empty()) metadata["ngspm_arrivals"] = joined(phases, " ");
  return metadata;
}

Metadata describe_model(const Model& model) {
  Metadata metadata;
  if (model.interpolation() != Interpolation::slowness)
    metadata["ngspm_interpolation"] = kInterpolations.at(static_cast<int>(model.interpolation()));
  if (model.wave() != Wave::automatic && model.wave() != Wave::qP)
    metadata["ngspm_model_wave"] = kWaves.at(static_cast<int>(model.wave()));
  const int version = !metadata.empty()                    ? kSettledFormat
                      : Layering::of(model).has_surfaces() ? kLayeredFormat
                                                           : kPlainFormat;
  metadata["ngspm_format_version"] = text(version);
  return metadata;
}

/// Format version 2 recorded only a linear speed that the model's first format had defined.
std::optional<Interpolation> interpolation_in(const Metadata& metadata) {
  if (metadata.contains("ngspm_linear_speed")) return Interpolation::speed;
  const std::optional<int> found = recorded_among(kInterpolations, "ngspm_interpolation", metadata);
  return found ? std::optional(static_cast<Interpolation>(*found)) : std::nullopt;
}

Wave wave_in(const Metadata& metadata) {
  return static_cast<Wave>(recorded_among(kWaves, "ngspm_model_wave", metadata).value_or(0));
}

Metadata describe_for_file(const Layout& layout) {
  Metadata metadata = describe_versions();
  if (layout.planar) metadata["ngspm_planar"] = "true";
  if (layout.radial) metadata["ngspm_radial"] = "true";
  if (layout.rotation != 0) metadata["ngspm_rotation"] = text(layout.rotation);
  // SDC has no CRS of its own, and a reader that does not know it must not get its helper's.
  if (!layout.crs.empty() && !fits_its_crs(layout) && !layout.sdc_latitude)
    metadata["ngspm_crs"] = layout.crs;
  if (layout.kind == Grid::Kind::section && layout.in_degrees())
    metadata["ngspm_sphere_radius"] = text(layout.sphere_radius);
  if (!layout.nonlinloc_transform.empty())
    metadata["ngspm_nonlinloc_transform"] = layout.nonlinloc_transform;
  return metadata;
}

void restore_from_file(const Metadata& metadata, Layout& layout) {
  const auto number = [&](const std::string& key, double otherwise) {
    return metadata.contains(key) ? need_number(metadata.at(key), key) : otherwise;
  };
  if (number("ngspm_format_version", 0) > kFormatVersion) {
    fail("it has format version ", metadata.at("ngspm_format_version"),
         ", and this ngspm reads up to ", kFormatVersion, "; upgrade ngspm");
  }
  layout.planar = metadata.contains("ngspm_planar");
  layout.radial = metadata.contains("ngspm_radial");
  layout.rotation = number("ngspm_rotation", 0);
  if (metadata.contains("ngspm_crs"))
    layout.crs =
        in_file("ngspm_crs", [&] { return wkt_of(parse_crs(metadata.at("ngspm_crs"), false)); });
  layout.sphere_radius = number("ngspm_sphere_radius", layout.sphere_radius);
  if (metadata.contains("ngspm_nonlinloc_transform"))
    restore_transform(metadata.at("ngspm_nonlinloc_transform"), layout);
}

}  // namespace ngspm::detail
