// A model from a file, and its traveltimes to another: files MODEL OUTPUT
#include <cstdio>
#include <ngspm/geo.hpp>

int main(int count, char** words) try {
  if (count != 3) throw ngspm::Error("give MODEL and OUTPUT");
  const auto model = ngspm::read_model(words[1]);
  const auto times = ngspm::solve(model, ngspm::Source{4600, 25});
  ngspm::write(words[2], times);
} catch (const ngspm::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
