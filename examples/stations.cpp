// Location tables for a list of stations, and one event's times: stations MODEL STATIONS OUTPUT
#include <cstdio>
#include <ngspm/survey.hpp>

int main(int count, char** words) try {
  if (count != 4) throw ngspm::Error("give MODEL, STATIONS and OUTPUT");
  const auto model = ngspm::read_model(words[1]);
  ngspm::SiteList list;
  list.files = {words[2]};
  const auto stations = ngspm::read_sources(model, list);

  ngspm::TableOptions options;
  options.wave = ngspm::Wave::S;
  options.angles = true;
  ngspm::write_tables(words[3], model, stations, options);

  // Each call has its own place in the result, so the threads need no lock.
  std::vector<double> times(stations.size());
  ngspm::solve_each(
      model, stations,
      [&](std::size_t n, const ngspm::Traveltimes& table) {
        times[n] = table.at({10.2, 46.1, 12});
      },
      options);
  for (std::size_t n = 0; n < stations.size(); ++n)
    std::printf("%s %.4f\n", stations[n].name().c_str(), times[n]);
} catch (const ngspm::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
