"""Runs the program, and makes and reads its files with other libraries."""
import csv
import io
import json
import os
import struct
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
from osgeo import gdal, osr

gdal.UseExceptions()
ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("NGSPM_BUILD", ROOT / "build")).resolve()
PROGRAM = str(BUILD / "bin/ngspm")
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", "-n", "2"]
UNITS = {"x": "m", "y": "m", "z": "m", "depth": "km", "lon": "degrees_east", "lat": "degrees_north",
         "vp": "m/s", "vs": "m/s", "velocity": "m/s"}


def output(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def command(words):
    return [PROGRAM, *(words.split() if isinstance(words, str) else map(str, words))]


def run(words, **options):
    done = subprocess.run(command(words), capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    return done


def refused(words, *expected, **options):
    """It exits 1, says these things and leaves the folder as it was."""
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    names = set(Path().rglob("*"))
    done = subprocess.run(command(words), capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 1, done.stderr
    for part in expected:
        assert part in done.stderr
    assert set(Path().rglob("*")) == names
    assert all(path.read_bytes() == content for path, content in before.items())


def mesh(axes):
    """Each axis's coordinate at every node."""
    return dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij")))


def write_netcdf(path, axes, fields, attributes=None, format="NETCDF4", kind="f8"):
    """`attributes` holds a dict per variable, and the global ones under ""; None removes one."""
    def label(variable, name):
        given = {"units": UNITS.get(name)} | (attributes or {}).get(name, {})
        variable.setncatts({key: value for key, value in given.items() if value is not None})

    with netCDF4.Dataset(path, "w", format=format) as file:
        label(file, "")
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, kind, (name,))[:] = values
            label(file[name], name)
        for name, values in fields.items():
            variable = file.createVariable(name, "f4", tuple(axes))
            variable[:] = np.broadcast_to(values, variable.shape)
            label(variable, name)


def write_tiff(path, bands, transform, crs=None, nodata=None, point=False):
    rows, columns = next(iter(bands.values())).shape
    raster = gdal.GetDriverByName("GTiff").Create(path, columns, rows, len(bands), gdal.GDT_Float32)
    if point:
        raster.SetMetadataItem("AREA_OR_POINT", "Point")
    if transform:
        raster.SetGeoTransform(transform)
    if crs:
        reference = osr.SpatialReference()
        reference.SetFromUserInput(crs)
        raster.SetSpatialRef(reference)
    for number, (name, values) in enumerate(bands.items(), 1):
        band = raster.GetRasterBand(number)
        band.SetDescription(name)
        band.WriteRaster(0, 0, columns, rows, values.astype("f4").tobytes())
        if nodata is not None:
            band.SetNoDataValue(nodata)


def ibm(values):
    exponent = np.floor(np.log2(values) / 4).astype("u4") + 1
    return (exponent + 64) << 24 | np.round(values / 16.0 ** exponent * 2**24).astype("u4")


def write_segy(path, traces, places, lines, code=5, order=">", interval=50000, at=(189, 193)):
    """`lines` holds two numbers for each trace, which go at these bytes."""
    content = bytearray(3600)
    struct.pack_into(order + "HxxHxxH", content, 3216, interval, traces.shape[1], code)
    for trace, place, line in zip(traces, places, lines, strict=True):
        header = bytearray(240)
        struct.pack_into(order + "h", header, 70, -10)
        struct.pack_into(order + "2i", header, 180, *(round(10 * c) for c in place))
        for byte, number in zip(at, line):
            struct.pack_into(order + "i", header, byte - 1, number)
        content += header + (ibm(trace).astype(order + "u4") if code == 1
                             else trace.astype(order + "f4")).tobytes()
    Path(path).write_bytes(content)


def write_nonlinloc(values, steps, kind, transform="TRANSFORM  NONE", origin="0 0 0", name="a.P.mod"):
    Path(f"{name}.hdr").write_text(
        f"{' '.join(map(str, values.shape))} {origin} {steps} {kind}\n{transform}\n")
    values.astype("f8" if "DOUBLE" in kind else "f4").tofile(f"{name}.buf")


def read(path, name="traveltime"):
    with netCDF4.Dataset(path) as file:
        values = file[name][:]
        return values if file[name].dtype == str else np.ma.filled(values.astype(float), np.nan)


def read_raster(path, band=1):
    """The samples, and their centres' x and y."""
    raster = gdal.Open(path)
    shape, t = (raster.RasterYSize, raster.RasterXSize), raster.GetGeoTransform()
    samples = raster.GetRasterBand(band).ReadRaster(buf_type=gdal.GDT_Float64)
    row, column = np.indices(shape) + 0.5
    return (np.frombuffer(samples).reshape(shape), t[0] + t[1] * column + t[2] * row,
            t[3] + t[4] * column + t[5] * row)


def picture(path):
    raster = gdal.Open(path)
    return np.frombuffer(raster.ReadRaster(), "u1").reshape(-1, raster.RasterYSize, raster.RasterXSize)


def times(words):
    run(f"traveltime -overwrite {words} times.nc")
    return read("times.nc")


def table(words):
    return list(csv.DictReader(io.StringIO(run(words).stdout)))


def time_of(words):
    return float(table(f"rays {words}")[0]["traveltime"])


def info(words):
    return json.loads(run(f"info -json {words}").stdout)


def close(actual, expected, tolerance):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


SECTION = {"z": np.arange(21) * 50.0, "x": np.arange(31) * 100.0}


def gradient_speed(z):
    return 2000 + 0.8 * z


def gradient_time(x, z, source=(1000, 200)):
    """The closed form for a speed that rises linearly with depth."""
    square = (x - source[0]) ** 2 + (z - source[1]) ** 2
    return np.arccosh(1 + 0.32 * square / (gradient_speed(z) * gradient_speed(source[1]))) / 0.8
