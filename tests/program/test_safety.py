"""No output leaks a secret, or is cut short in silence; and GDAL's folders and pipes work."""
import functools
import http.server
import os
import resource
import subprocess
import threading
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import close, command, read_raster, refused, run, table, write_tiff

SOLVE = "traveltime -source 500050,4999950"
EAST = np.arange(20) / 20  # the times along the source's row


@pytest.fixture(autouse=True)
def model(in_scratch_folder):
    write_tiff("m.tif", {"": np.full((20, 20), 2000)}, (5e5, 100, 0, 5e6, 0, -100), "EPSG:32633")
    Path("r.csv").write_text("x,y\n" + "".join(f"{500100 + 30 * n},4999000\n" for n in range(60)))


@pytest.fixture
def host(monkeypatch):
    """A server of this folder, on the loopback interface."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=os.getcwd())
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize("url", ["/vsicurl/http://me:Hush9@{}/m.tif", "/vsicurl/http://{}/m.tif?s=a.b/Hush9"])
def test_no_output_and_no_message_has_a_urls_secret(host, url):
    url = url.format(host)
    said = [run(words) for words in (
        f"{SOLVE} -summary s.json -isochrones i.gpkg {url} t.nc", f"model -p vp={url} m.tif saved.tif",
        f"traveltime -source_mask {url} -oo PASSWORD=Hush9 m.tif mask.tif", f"info -json {url}",
        f"rays -source 500050,4999950 -receivers r.csv -sensitivity slowness=g.mtx {url} r.gpkg")]
    said.append(subprocess.run(command(f"info {url.replace('m.tif', 'no.tif')}"),
                               capture_output=True, text=True))
    assert "no.tif" in said[-1].stderr and host in Path("s.json").read_text()
    assert not [done.args for done in said if "Hush9" in done.stdout + done.stderr]
    assert not [path for path in Path().iterdir() if b"Hush9" in path.read_bytes()]


@pytest.mark.parametrize("name", ["r.fgb", "r.geojson", "r.geojsonl", "r.gmt", "t.xyz", "t.img"])
def test_a_disk_that_fills_at_the_last_bytes(name):
    words = f"{SOLVE} -of {'ENVI' if name == 't.img' else 'XYZ'}" if name[0] == "t" \
        else "rays -source 500050,4999950 -receivers r.csv"
    run(f"{words} m.tif {name}")
    room = Path(name).stat().st_size - 1
    refused(f"{words} -overwrite m.tif {name}", name, "room",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))


def test_a_format_that_would_round_the_times_is_refused():
    refused(f"{SOLVE} -of CALS m.tif t.cal", "CALS", "GeoTIFF")


def test_zarr_is_written_and_replaced():
    run(f"{SOLVE} -extra slowness m.tif t.zarr")
    refused(f"{SOLVE} m.tif t.zarr", "-overwrite")
    run(f"{SOLVE} -planar -overwrite m.tif t.zarr")
    close(read_raster("t.zarr")[0][0], EAST, 1e-5)
    Path("work.zarr").mkdir()
    refused(f"{SOLVE} -overwrite m.tif work.zarr", "folder")
    run("model m.tif m.zarr")
    refused(f"{SOLVE} -overwrite m.zarr m.zarr", "also an input")


def test_pipes():
    piped = subprocess.run(command(f"{SOLVE} -planar -of GTiff m.tif /vsistdout/"), capture_output=True)
    gdal.FileFromMemBuffer("/vsimem/t.tif", piped.stdout)
    close(read_raster("/vsimem/t.tif")[0][0], EAST, 1e-5)
    refused(f"{SOLVE} -of ENVI m.tif /vsistdout/", "several files")
    done = run("rays -planar -source 500050,4999950 -receivers /vsistdin/ m.tif /vsistdout/",
               input="x,y\n501050,4999950\n")
    close(float(done.stdout.splitlines()[1].split(",")[2]), 0.5, 1e-5)
    picks = "source_x,source_z,receiver_x,receiver_z,time\n0,0,100,0,0.1\n0,0,200,0,0.2\n"
    run("invert -iterations 0 /vsistdin/ start.nc", input=picks)
    close(float(table("rays -source 0,0 -receiver 150,0 start.nc")[0]["traveltime"]), 0.15, 1e-3)


def test_standard_input_is_not_replaced():
    with open("r.csv") as points:
        refused("rays -overwrite -source 500050,4999950 -receivers /vsistdin/ m.tif r.csv", "also an input",
                stdin=points)
