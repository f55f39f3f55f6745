#!/usr/bin/python3
"""Writes the sample models, stations and picks. They are invented, and describe no real place.

    data/generate.py [FOLDER]
"""
import sys
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, osr
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

Array = NDArray[Any]


def write_netcdf(path: Path, axes: dict[str, tuple[Array, str]],
                 fields: dict[str, tuple[Array, str]]) -> None:
    with netCDF4.Dataset(path, "w") as file:
        file.Conventions = "CF-1.8"
        for name, (values, units) in axes.items():
            file.createDimension(name, len(values))
            variable = file.createVariable(name, "f8", (name,))
            variable[:], variable.units = values, units
        for name, (values, units) in fields.items():
            variable = file.createVariable(name, "f4", tuple(axes), zlib=True, shuffle=True)
            variable[:], variable.units = np.broadcast_to(values, variable.shape), units


def valley(path: Path) -> None:
    """Surface-wave speeds in UTM zone 33: a slow valley with a lake, in rock whose fabric turns."""
    east, south = np.meshgrid((np.arange(240) + 0.5) / 10, (np.arange(160) + 0.5) / 10)  # km
    fill = np.exp(-((south - 8 - 2.5 * np.sin(east / 3.5)) / 1.6) ** 2)
    lake = ((east - 15) / 2.6) ** 2 + ((south - 5.7) / 1.1) ** 2 < 1
    bands = {"velocity": (np.where(lake, np.nan, np.round(2600 - 1500 * fill)), "m/s"),
             "anisotropy": (np.round(0.15 * (1 - fill), 3), "1"),
             "fast_azimuth": (np.round(30 + 3 * east, 1), "degree")}
    raster = gdal.GetDriverByName("GTiff").Create(
        str(path), 240, 160, len(bands), gdal.GDT_Float32, ["COMPRESS=DEFLATE", "INTERLEAVE=BAND"])
    raster.SetGeoTransform((400000, 100, 0, 5216000, 0, -100))
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(32633)
    raster.SetSpatialRef(crs)
    for number, (name, (values, units)) in enumerate(bands.items(), 1):
        band = raster.GetRasterBand(number)
        band.SetDescription(name)
        band.SetUnitType(units)
        band.SetNoDataValue(float("nan"))
        band.WriteRaster(0, 0, 240, 160, values.astype("f4").tobytes())


def shale(path: Path) -> None:
    """A section of shales that a salt dome has lifted. Their axis stays normal to the bedding."""
    xs, zs = np.arange(0, 8001, 25.0), np.arange(0, 3501, 25.0)
    x, z = np.meshgrid(xs, zs)
    dome = np.exp(-((x - 5200) / 1300) ** 2)
    bed = z * (1 + 0.45 * dome)  # the depth at which each bed lies far from the dome
    tilt = np.degrees(np.arctan2(z * 0.45 * dome * -2 * (x - 5200) / 1300 ** 2, 1 + 0.45 * dome))
    salt = bed > 3300 - 900 * dome ** 2
    shaly = np.where(salt, 0, 0.6 + 0.4 * np.sign(np.sin(bed / 190)))
    vp = np.round(np.where(salt, 4800, 1900 + 0.65 * bed - 250 * shaly))
    write_netcdf(path, {"z": (zs, "m"), "x": (xs, "m")},
                 {"vp": (vp, "m/s"), "vs": (np.round(vp / 1.9), "m/s"),
                  "epsilon": (0.25 * shaly, "1"), "delta": (0.08 * shaly, "1"),
                  "tilt": (np.round(tilt, 1), "degree")})


def crust(path: Path) -> None:
    """A crust that thickens to the north, over a mantle, by longitude, latitude and depth."""
    depths, lats, lons = np.arange(-2, 61, 2.0), np.linspace(45, 47, 41), np.linspace(9, 12, 41)
    depth, lat, lon = np.meshgrid(depths, lats, lons, indexing="ij")
    moho = 30 + 6 * (lat - 45) + 2 * np.sin(2 * lon)
    mantle = (1 + np.tanh((depth - moho) / 2)) / 2
    vp = np.round((1 - mantle) * (5.6 + 0.03 * depth) + mantle * 8.0, 2)
    write_netcdf(path, {"depth": (depths, "km"), "latitude": (lats, "degrees_north"),
                        "longitude": (lons, "degrees_east")},
                 {"vp": (vp, "km/s"), "vs": (np.round(vp / 1.73, 2), "km/s")})


def hillside_at(x: Array) -> tuple[Array, Array]:
    """The depths of the ground and of the bedrock."""
    return (22 - 0.03 * x + 14 * np.exp(-((x - 170) / 60) ** 2),
            2 + 52 * np.exp(-((x - 180) / 150) ** 2) + 3 * np.sin(x / 25))


def hillside(folder: Path) -> None:
    """A refraction line over a valley: soil that stiffens with depth, on bedrock that crops out."""
    x, z = np.arange(0, 401, 2.0), np.arange(0, 101, 2.0)
    ground, bedrock = hillside_at(x)
    vp = np.round(600 + 12 * np.maximum(z[:, None] - ground, 0))
    write_netcdf(folder / "soil.nc", {"z": (z, "m"), "x": (x, "m")},
                 {"vp": (vp, "m/s"), "vs": (vp / 2, "m/s")})
    for name, depth in ("ground", ground), ("bedrock", bedrock):
        np.savetxt(folder / f"{name}.csv", np.c_[x, -depth], "%.2f", ",", header="x,elevation", comments="")
    (folder / "spread.csv").write_text(
        "name,x\n" + "".join(f"G{n + 1:02},{30 * n + 25}\n" for n in range(13)))


def refraction_picks(path: Path) -> None:
    """First arrivals along that line with 0.7 ms of noise, from shortest paths in a dense graph."""
    x, burial = np.meshgrid(np.arange(0, 401, 2.0), np.arange(0, 50.0))
    z, nodes = hillside_at(x)[0] + burial, np.arange(x.size).reshape(x.shape)
    starts, ends = (np.concatenate(part) for part in zip(*(
        (nodes[max(-j, 0):50 - max(j, 0), :201 - i].ravel(), nodes[max(j, 0):50 + min(j, 0), i:].ravel())
        for i in range(6) for j in range(-7, 8) if np.gcd(i, j) == 1 and (i, j) > (0, 0))))
    dx, dz = x.flat[ends] - x.flat[starts], z.flat[ends] - z.flat[starts]
    seconds = np.zeros(len(starts))
    for share in (np.arange(12) + 0.5) / 12:
        (ground, bedrock), depth = hillside_at(x.flat[starts] + share * dx), z.flat[starts] + share * dz
        seconds += np.hypot(dx, dz) / 12 / np.where(depth > bedrock, 3200, 600 + 12 * (depth - ground))
    places = np.arange(4, 197, 4)
    times = dijkstra(coo_matrix((seconds, (starts, ends)), (x.size, x.size)), False, places[::4])[:, places]
    times += np.random.default_rng(0).normal(0, 0.0007, times.shape)
    rows = [f"{4 * s + 1} {g + 1} {time:.5f}\n" for (s, g), time in np.ndenumerate(times) if 4 * s != g]
    path.write_text(f"{len(places)} # points\n#x y\n"
                    + "".join(f"{x.flat[n]:g} {-z.flat[n]:.2f}\n" for n in places)
                    + f"{len(rows)} # picks\n#s g t\n" + "".join(rows))


def main(folder: Path) -> None:
    gdal.UseExceptions()
    valley(folder / "valley.tif")
    shale(folder / "shale.nc")
    crust(folder / "crust.nc")
    hillside(folder)
    refraction_picks(folder / "picks.sgt")
    (folder / "stations.csv").write_text(
        "name,longitude,latitude,elevation_m\nWEST,9.4,45.8,420\nPEAK,10.6,46.5,1850\n"
        "EAST,11.6,46.1,730\nPLAIN,10.5,45.2,40\n")
    (folder / "earth.nd").write_text(
        "0     5.8  3.4  2.7\n35    6.5  3.8  2.9\n35    8.0  4.5  3.3\n6371  13.0 7.0  5.5\n")
    (folder / "geophones.csv").write_text(
        "name,x,z\n" + "".join(f"G{n + 1:02},{1000 + 450 * n},0\n" for n in range(16)))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
