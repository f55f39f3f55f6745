// Feeds bytes to each parser that the project wrote. An Error is a good outcome; anything else that
// is thrown, and any sanitizer's report, is a fault.
#include "parsers.hpp"

#include <unistd.h>

#include <filesystem>
#include <ngspm/picks.hpp>
#include <ngspm/stored.hpp>

#include "base/netcdf_file.hpp"
#include "output/staging.hpp"
#include "points/control_file.hpp"
#include "points/place_text.hpp"

namespace ngspm::fuzz {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;

struct Scratch {
  fs::path folder = fs::temp_directory_path() / ("ngspm-fuzz-" + std::to_string(getpid()));

  /// With 24 samples, for the headers that point to some.
  Scratch() {
    fs::create_directories(folder);
    std::string samples;
    for (int n = 0; n < 24; ++n) samples += "\0\0\xa0\x40"s;
    detail::write_bytes(folder / "a.buf", samples);
    detail::write_bytes(folder / "b.in", "GTSRCE C LATLON 45 9 0 0\n");
    write_tomoatt_model();
  }
  void write_tomoatt_model() const {
    Model model(Grid::volume({2}, {2}, {2}));
    write((folder / "a.h5").string(), model.set(Parameter::velocity, 5), {"netCDF"});
    const detail::NetcdfLock lock;
    int file = 0, variable = 0;
    nc_open((folder / "a.h5").c_str(), NC_WRITE, &file);
    nc_inq_varid(file, "velocity", &variable);
    nc_rename_var(file, variable, "vel");
    nc_close(file);
  }
  ~Scratch() { fs::remove_all(folder); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
};

std::string file_with(const std::string& name, const std::string& content) {
  static const Scratch scratch;
  detail::write_bytes(scratch.folder / name, content);
  return (scratch.folder / name).string();
}

void read_points(const std::string& content) {
  const detail::Layout model = detail::layout_of(Grid::volume({2}, {2}, {2}).on_earth({}));
  const auto ignore = [](const std::string& /*note*/) {};
  if (detail::ControlFile::recognises(content)) {
    const detail::ControlFile control(file_with("a.in", content), content);
    control.job();
    control.stations(ignore);
    return;
  }
  const auto in_alps = [](const detail::GivenPlace& place) { return place.first()[1] > 40; };
  if (detail::PlaceText{model, "", false, in_alps, ignore}.read(content, false).empty())
    throw Error("no points");
}

void look_up(const std::string& header) {
  const StoredTables tables(file_with("a.hdr", header));
  const Point point = tables.grid().node(tables.grid().size() / 2);
  double time = 0;
  Direction slowness{};
  tables.sample(0, &point, 1, &time, &slowness);
}

/// An archive of one member, vp.npy, with these bytes as they are. Its checksum is libzip's to
/// test.
std::string npz_of(const std::string& member) {
  const auto number = [](std::size_t value, int bytes) {
    std::string digits;
    for (; bytes > 0; --bytes, value /= 256) digits += static_cast<char>(value % 256);
    return digits;
  };
  std::uint32_t sum = ~0U;
  for (const char c : member) {
    sum ^= static_cast<unsigned char>(c);
    for (int bit = 0; bit < 8; ++bit) sum = sum / 2 ^ (sum % 2 * 0xEDB88320U);
  }
  const std::string facts = number(20, 10) + number(~sum, 4) + number(member.size(), 4) +
                            number(member.size(), 4) + number(6, 4);
  const std::string entry = "PK\3\4" + facts + "vp.npy" + member,
                    list = "PK\1\2" + number(20, 2) + facts + number(0, 14) + "vp.npy";
  return entry + list + "PK\5\6" + number(0, 4) + number(1, 2) + number(1, 2) +
         number(list.size(), 4) + number(entry.size(), 4) + number(0, 2);
}

void read_as(const std::string& name, const std::string& content, const ReadOptions& options) {
  const Model model = read_model(file_with(name, content), options);
  if (model.grid().size() < 1000) solve(model, Source(model.grid().node(0)), {.threads = 1});
}

/// On a small grid, whatever the file's own.
void read_coarsely(const std::string& name, const std::string& content) {
  ReadOptions options;
  options.extent = {0, 0, 1, 1};
  options.resolution = {0.5};
  options.depth_range = {0, 50};
  options.depth_step = 10;
  read_as(name, content, options);
}

/// The kinds from 9 on.
void parse_exchange(int kind, const std::string& content) {
  ReadOptions spaced;
  spaced.open_options = {"SPACING=1"};
  if (kind == 9) read_as("a.npz", npz_of(content), spaced);
  if (kind == 10) read_coarsely("n.mod", content);
  if (kind == 11) read_coarsely("a.crh", content);
  if (kind == 12) read_coarsely("a.yaml", content);
  if (kind == 13) look_up(content);
}

}  // namespace

// NOLINTBEGIN(bugprone-suspicious-missing-comma): the long seeds run over several lines
std::vector<std::string> seeds() {
  return {
      "0name,lon,lat,depth (km),origin_time\n\"A,1\",8.5,47,1e1,2\n# note\nB,-9,46.5,3,\n",
      "0GTSRCE A LATLONDS 46 45 0 N 9 30 0 E 2 0.5\nGTSRCE B XYZ 1 2 0 0\n",
      "0TRANS SDC 45 9 10\nGTFILES a b P 1\nINCLUDE b.in # note\nLOCSRCE\tA LATLONDM 4 5N 6 7W 0 "
      "0\n",
      "0# delimiter: |\n# field_unit: |m|m\nTitle 1 2\nid|x|y\n-|km|km\n#5|1|2\nA|1.450|2\n",
      "1# x_column: e\n# vs_missing_value: 9\n# z_units: m\ne;z;vs\n0;0;3,5\n1;0;9\n0;1;3\n1;1;3\n",
      "2/* a\nb */\n0 5.8 3.4 // c\n60 8 4.5 # d\n",
      "0\xff\xfex\0;\0y\0\n\0001\0,\0005\0;\0002\0\n\0"s,
      "1lon lat depth_km vs\n1 1 0 3\n2 1 0 3\n1 2 0 3\n2 2 0 nan\n1 1 5 4\n1 1 7 4\n",
      "2title\ntitle\n0 5.8 3.4 2.7\n20 5.8 3.4 2.7\nmantle\n20 8 0 3\n6371 11 3 13\n",
      "3n1=4 d1=0.5 o1=0 unit1=\"km\" label1=z n2=3 d2=1 n3=2 d3=2 in=\"a.buf\" "
      "data_format=native_float",
      "4\x93NUMPY\x01\0\x3c\0{'descr': '<f4', 'fortran_order': False, 'shape': (1, 2), }\n\0\0\xa0\x40\0\0\xa0\x40"s,
      "52 3 4 0 0 -1 1 1 1 SLOW_LEN FLOAT\nTRANSFORM SIMPLE LatOrig 43 LongOrig 7 RotCW 10\n",
      "54 3 2 0 0 0 1 1 1 VELOCITY\nTRANSFORM LAMBERT RefEllipsoid Airy LatOrig 43 LongOrig 7 A 42 "
      "B 44 RotCW 0\n",
      "6x (m),Depth (km)\n0,0.002\n4,nan\n9,0.007\n",
      "8Shot,source_x,source_elev_m,receiver_x (km),receiver_z_m,t_ms,err,phase\n"
      "A,0,3,0.02,0,20,,P\nB,0.009,2,0.04,0,31,2,\n",
      "83 # points\n#x y/m\n0 1\n10 2\n20 0\n2\n#s g t err/%\n1 2 0.01 3\n1 3 0.018 3\n1\n5 2\n",
      "0<FDSNStationXML><Network code='A'><Station code='B'><Latitude>45</Latitude><Longitude>9"
      "</Longitude><Elevation unit='m'>1</Elevation><Channel code='HHZ'/></Station></Network>"
      "</FDSNStationXML>",
      "0<quakeml><eventParameters><event publicID='a/1'><origin><latitude><value>45</value>"
      "</latitude><longitude><value>9</value></longitude></origin></event></eventParameters></"
      "quakeml>",
      "0ABCDE NC  EHZ  45 30.0000   9 45.0000E1250\n",
      "0AB 45.5 9.75 1250\n",
      "9\x93NUMPY\x01\0\x3c\0{'descr': '<f4', 'fortran_order': False, 'shape': (1, 2), }\n\0\0\xa0\x40\0\0\xa0\x40"s,
      ": 1.0 2 2 2\n-9.0 9.0\n-9 9\n0 60\n0 0 0\n5.005.00\n5 5\n6 6\n6 6\n",
      ":title\n 2 layers\n5.0 -3.0 1.0 P\n8.0 30.0 1.0\n1\n3 0 1\n",
      ":top_km,vp(km/s),vs\n0,5,3\n10,8,4.5\n",
      ":0 5 3\n10 6 3.5\n10 8 4.5\n",
      ":LAYER 0 5 0.01 3 0 2.7 0\nLAYER 30 8 0 4.5 0 3.3 0\n",
      ";CRUST\n 5.00 0.00\n 8.0010.00\n",
      "<domain:\n  min_max_dep: [0, 50]\n  min_max_lat: [0, 1]\n  min_max_lon: [0, 1]\n"
      "  n_rtp: [2, 2, 2]\nmodel: {init_model_path: a.h5}\n",
      "=2 3 4 0 0 -1 1 1 1 TIME FLOAT\nA 0.5 1 0\nTRANSFORM GLOBAL\n",
      "=1 6 4 0 0 0 1 1 1 TIME2D\nA 3 1 0.5\n",
      "7P,reflect=moho,S,reflect=ground,P,cross=moho,qSV"};
}
// NOLINTEND(bugprone-suspicious-missing-comma)

bool parse(const std::string& input) {
  if (input.empty()) return false;
  const std::string content = input.substr(1);
  ReadOptions options;
  try {
    switch (const int kind = static_cast<unsigned char>(input[0] - '0') % 14) {
      case 0:
        read_points(content);
        break;
      case 1:
        read_as("t.txt", content, options);
        break;
      case 2:
        options.extent = {0, 1};
        options.resolution = {0.2};
        options.depth_range = {0, 50};
        options.depth_step = 5;
        read_as("a.tvel", content, options);
        break;
      case 3:
        read_as("a.rsf", content, options);
        break;
      case 4:
        options.open_options = {"SPACING=1"};
        read_as("a.bin", content, options);  // without NumPy's mark it is refused as raw binary
        break;
      case 5:
        read_as("a.hdr", content, options);
        break;
      case 6:
        options.horizons = {"base=" + file_with("h.csv", content)};
        options.parameters = {"base:vp=4000"};
        read_as("m.txt", "x z vp\n0 0 2000\n9 0 2000\n0 9 2000\n9 9 2000\n", options);
        break;
      case 8:
        start_from_picks({file_with("a.dat", content)});
        break;
      case 7:
        Solver(Model(Grid::section({3}, {3}))
                   .set(Parameter::vp, 2)
                   .set(Parameter::vs, 1)
                   .add_horizon("moho", {1}),
               Phase(content), 1)
            .solve({0, 0});
        break;
      default:
        parse_exchange(kind, content);
    }
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace ngspm::fuzz

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  ngspm::fuzz::parse({data, size});
  return 0;
}
