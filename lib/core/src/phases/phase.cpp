// Reads a phase's code.
#include <algorithm>

#include "phases/itinerary.hpp"
#include "support/text.hpp"

namespace ngspm {
namespace detail {
namespace {

std::optional<Wave> wave_called(const std::string& word) {
  const std::string name = lower(word);
  if (name == "p" || name == "qp") return Wave::qP;
  if (name == "qsv" || name == "sv") return Wave::qSV;
  if (name == "qsh" || name == "sh") return Wave::qSH;
  return name == "s" ? std::optional(Wave::S) : std::nullopt;
}

/// Here the letters' case matters: pP is not PP.
std::optional<Itinerary> named(const std::string& code) {
  const auto letter = [&](std::size_t n, const char* letters) {
    return std::string_view(letters).find(code[n]) != std::string_view::npos;
  };
  const auto wave = [&](std::size_t n) { return letter(n, "Pp") ? Wave::qP : Wave::S; };
  if (code.size() == 3 && letter(0, "PS") && letter(1, "mc") && letter(2, "PS")) {
    const std::string horizon = code[1] == 'm' ? "moho" : "cmb";
    return Itinerary{code, {{wave(0)}, {wave(2), horizon, true}}, horizon};
  }
  if (code.size() != 2) return std::nullopt;
  if (letter(0, "ps") && letter(1, "PS"))
    return Itinerary{code, {{wave(0)}, {wave(1), "ground", true}}};
  if (letter(0, "PS") && code[1] == 'g') return Itinerary{code, {{wave(0)}}, "moho"};
  if (letter(0, "PS") && code[1] == 'n')
    return Itinerary{code, {{wave(0)}, {wave(0), "moho", false}}, "", true};
  return std::nullopt;
}

[[noreturn]] void refuse(const std::string& code, const std::string& fault) {
  fail("the arrival '", code, "' ", fault,
       "; give a wave, a name such as PmP, Pn or pP, or legs and events as in P,reflect=moho,S");
}

Itinerary::Leg begun_by(const std::string& code, const std::string& event,
                        const Itinerary::Leg& before) {
  const std::size_t sign = event.find('=');
  const std::string kind = lower(event.substr(0, sign));
  if (sign == std::string::npos || sign + 1 == event.size() ||
      (kind != "reflect" && kind != "cross"))
    refuse(code, text("has '", event, "' where reflect=HORIZON or cross=HORIZON belongs"));
  const Itinerary::Leg leg{Wave::automatic, event.substr(sign + 1), kind == "reflect"};
  if (!leg.reflects && lower(leg.horizon) == "ground")
    refuse(code, "crosses the ground into the air");
  if (lower(leg.horizon) == lower(before.horizon) && (leg.reflects || before.reflects))
    refuse(code, text("meets ", leg.horizon, " twice, with nothing between to send it back"));
  return leg;
}

Itinerary parsed(std::string code) {
  std::erase_if(code, [](char c) { return std::isspace(c, std::locale::classic()); });
  if (const std::optional<Itinerary> known = named(code)) return *known;
  Itinerary itinerary{code, {{}}};
  bool wants_wave = true;
  for (std::size_t start = 0; start <= code.size(); wants_wave = !wants_wave) {
    const std::size_t end = std::min(code.find(',', start), code.size());
    const std::string word = code.substr(start, end - start);
    start = end + 1;
    if (!wants_wave) {
      itinerary.legs.push_back(begun_by(code, word, itinerary.legs.back()));
    } else if (const std::optional<Wave> wave = wave_called(word)) {
      itinerary.legs.back().wave = *wave;
    } else {
      refuse(code, word == code ? "is not known"
                                : text("has '", word, "' where P, S, qP, qSV or qSH belongs"));
    }
  }
  if (wants_wave) refuse(code, "ends without a wave");
  return itinerary;
}

}  // namespace

std::vector<Itinerary::Sides> Itinerary::sides(const std::vector<int>& surfaces,
                                               bool starts_below) const {
  std::vector<Sides> result{{false, starts_below}};
  for (std::size_t n = 1; n < legs.size(); ++n) {
    const bool below = result.back().below_end == legs[n].reflects;
    const int descent = n + 1 < legs.size() ? surfaces[n + 1] - surfaces[n] : 0;
    if (descent != 0 && (descent > 0) != below) return {};
    result.push_back({below, descent == 0 ? below : !below});
  }
  return result;
}

}  // namespace detail

Phase::Phase(const std::string& code)
    : itinerary_(std::make_shared<const detail::Itinerary>(detail::parsed(code))) {}

const std::string& Phase::code() const { return itinerary_->code; }

}  // namespace ngspm
