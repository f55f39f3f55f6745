"""Small models and checks for the tests of what a file leaves unsaid."""
import numpy as np
import pyproj

from support import refused, time_of, write_netcdf, write_tiff

TEN = np.arange(11.0)
BARE = {"units": None}
CRUST = {"depth": np.arange(-3, 46, 3.0), "lat": 37 + TEN / 20, "lon": 22 + TEN / 20}
CRUST_IN_METRES = CRUST | {"depth": 1000 * CRUST["depth"]}, {"vp": 5000}, {"depth": {"units": "m"}}
SECTION = {"z": np.arange(31) * 50.0, "x": np.arange(61) * 50.0}
ABOVE = "22.25,37.25"
WGS84 = pyproj.Geod(ellps="WGS84")


def write_crust():
    write_netcdf("crust.nc", CRUST, {"vp": 5000})


def near(actual, expected, share=1e-3):
    np.testing.assert_allclose(actual, expected, rtol=share)


def settled(words, remedy, seconds, *named, share=1e-3):
    """It is refused with the remedy, which then gives the right time."""
    refused(f"rays {words}", remedy, *named)
    near(time_of(f"{remedy} {words}"), seconds, share)


def write_flat(name, value):
    write_tiff(name, {"": np.full((3, 3), value)}, (21, 1, 0, 39, 0, -1), "EPSG:4326")
