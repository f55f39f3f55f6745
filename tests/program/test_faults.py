"""What goes wrong says why, and loses nothing."""
import os
import re
import resource
import signal
import subprocess
import time
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from osgeo import gdal

from support import (SECTION, command, mesh, refused, run, write_netcdf, write_nonlinloc, write_segy,
                     write_tiff)

X = mesh(SECTION)["x"]
SOLVE = "traveltime -source 500,500"


@pytest.fixture(autouse=True)
def model(in_scratch_folder):
    write_netcdf("model.nc", SECTION, {"vp": np.where(X == 2000, 0, 3000)})


@pytest.mark.parametrize("words, expected", [
    ("-source 5000,0", ["model.nc", "outside", "x from -50 to 3050"]),
    ("-source 2000,0", ["model.nc", "barrier", "move it"]),
    ("-source 1,2,3", ["section", "X,Z"]),
    ("-source 1,two", ["'two' is not a number"]),
    ("-source model.nc", ["is a file", "-sources"]),
    ("-source 1 2", ["with commas"]),
    ("-source 1,2 -wave Pn", ["later arrival", "-arrival"]),
    ("-source 1,2 -arrival Pn", ["no horizon called 'moho'", "-horizon"]),
    ("", ["no source"]),
    ("-sorce 1,1", ["-sorce", "did you mean -source"]),
    ("-source 1,1 -p epsilom=0.1", ["did you mean 'epsilon'"]),
    ("-source 1,1 -p epsilon", ["NAME=VALUE"]),
    ("-source 1,1 -p epsilon=0,1", ["0,1", "no such file"]),
    ("-source 1,1 -p vp=model.nc@vq", ["model.nc", "'vq'", "one of vp"]),
    ("-source 1,1 -p vs=3500 -p delta=0.1", ["model.nc", "x=0, z=0", "vs=3500", "not below"]),
    ("-source 1,1 -p vp=-3000", ["x=0, z=0", "negative"]),
    ("-source 1,1 -wave qSH", ["no speed for the S wave"]),
    ("-source 1,1 -method clasic", ["did you mean classic"]),
    ("-source 1,1 -threads 1.5", ["whole number"]),
    ("-source 1,1 -dz 1 -dz 2", ["twice"]),
    ("-source 1,1 -tr -5", ["-tr", "positive"]),
    ("-source 1,1 -dz 5000", ["more than z spans", "unit"]),
    ("-source 1,1 -te 5000 6000", ["no sample of x"]),
    ("-source 1,1 -units vp=km", ["no unit of vp"]),
    ("-source 1,1 -a_srs EPSG:999999", ["not a known CRS"]),
    ("-source 1,1 -of GTif", ["did you mean 'GTiff'"]),
    ("-source 1,1 -of PNG", ["ngspm plot"]),
    ("-source 1,1 -of GTiff -co COMPRES=LZW", ["COMPRES"]),
    ("-source 1,1 -ot Int16", ["Float32"]),
    ("-source 1,1 -summary times.nc", ["another output"]),
    ("-source 1,1 -summary -q", ["-summary takes FILE"]),
    ("-source 1,1 -json", ["option of ngspm info"]),
    ("-source 1,1 -p eps=0.1", ["did you mean 'epsilon'"]),
    ("-source 1,1 -tr 0.01 -dz 0.001", ["GB of memory", "coarser"]),
    ("-source 1,1 extra.nc", ["MODEL OUTPUT"]),
])
def test_mistakes(words, expected):
    refused(f"traveltime {words} model.nc times.nc", *expected)


def test_help_and_verbs():
    refused("traveltimes", "did you mean traveltime")
    refused([], "Usage")
    for verb in "traveltime", "rays", "model", "info", "plot":
        assert f"Examples:\n  ngspm {verb} " in run(f"{verb} --help").stdout
    assert re.match(r"ngspm \d+\.\d+\.\d+", run("--version").stdout)
    assert "GTiff" in run("--formats").stdout
    done = run(f"--config GDAL_CACHEMAX 64 {SOLVE} -q model.nc times.tif")
    assert done.stdout == done.stderr == ""


def test_heights_are_no_speed():
    write_netcdf("sea.nc", SECTION, {"topography": X - 2000}, {"topography": {"units": "m"}})
    refused(f"{SOLVE} sea.nc times.nc", "sea.nc", "negative")


@pytest.mark.parametrize("keep", [0.6, 0.999])
@pytest.mark.parametrize("name", ["a.nc", "classic.nc", "a.tif", "a.sgy", "a.npy", "a.P.mod.buf"])
def test_truncated_files(name, keep):
    speeds = 2000 + np.indices((21, 31)).sum(0)
    write_netcdf("a.nc", SECTION, {"vp": speeds})
    write_netcdf("classic.nc", SECTION, {"vs": speeds / 2, "vp": speeds}, format="NETCDF3_CLASSIC")
    write_tiff("b.tif", {"": speeds}, (0, 100, 0, 0, 0, 100))
    gdal.Translate("a.tif", "b.tif")
    write_segy("a.sgy", speeds.T, [(x, 0) for x in X[0]], [(0, 0)] * 31)
    write_nonlinloc(np.full((9, 9, 9), 5), "100 100 100", "VELOCITY")
    np.save("a.npy", speeds)
    content = Path(name).read_bytes()
    Path(name).write_bytes(content[:int(keep * len(content))])
    refused(f"{SOLVE} {name} times.nc", name, "truncated")


def test_outputs_replace_nothing_unasked():
    run(f"{SOLVE} model.nc times.nc")
    refused(f"{SOLVE} model.nc times.nc", "times.nc", "-overwrite")
    os.symlink("model.nc", "link.nc")
    Path("shots.csv").write_text("x,z\n1,1\n")
    for words in (f"{SOLVE} model.nc model.nc", f"{SOLVE} model.nc link.nc", "model model.nc ./model.nc",
                  f"{SOLVE} -summary model.nc model.nc new.nc",
                  "rays -sources shots.csv -receiver 5,5 model.nc shots.csv"):
        refused(f"{words} -overwrite", "also an input")


def test_companion_files_are_protected_and_replaced_with_their_output():
    write_tiff("utm.tif", {"": np.full((4, 4), 100)}, (5e5, 10, 0, 5e6, 0, -10), "EPSG:32633")
    write_tiff("plain.tif", {"": np.full((4, 4), 100)}, (5e5, 10, 0, 5e6, 0, -10))
    ray = "rays -overwrite -source 500005,4999995 -receiver 500035,4999965"
    run(f"{ray} utm.tif a.shp")
    refused("traveltime -overwrite -sources a.shp -of EHdr utm.tif a.bil", "a.prj", "also an input")
    for _ in range(2):
        run("traveltime -overwrite -source 500005,4999995 plain.tif a.asc")
    assert Path("a.prj").exists()  # it is the shapefile's
    Path("a.asc").unlink()
    run(f"{ray} plain.tif a.shp")
    assert not Path("a.prj").exists()
    refused(f"{ray} -co PRECISON=1 utm.tif a.geojson", "PRECISON")
    run(f"{ray} -co WRITE_BBOX=YES utm.tif a.geojson")
    assert "bbox" in Path("a.geojson").read_text()

    run("traveltime -source 0,0 -of NonLinLoc -extra angles model.nc root")
    run("traveltime -source 0,500 -of NonLinLoc -overwrite model.nc root")
    assert len(list(Path().glob("root.*"))) == 2


def test_outputs_appear_together():
    refused(f"{SOLVE} -overwrite -summary u.hdr -of ENVI model.nc u.img", "u.hdr", "two outputs")
    Path("t.hdr").write_text("earlier")
    refused(f"{SOLVE} -isochrones lines.gpkg -of ENVI model.nc t.img", "t.hdr", "exists")


def test_standard_output_may_fail():
    with open("/dev/full", "w") as full:
        assert subprocess.run(command("info model.nc"), stdout=full).returncode == 1
        subprocess.run(command(f"{SOLVE} model.nc times.nc"), stdout=full, check=True)  # only progress


def test_unwritable_places():
    refused(f"{SOLVE} model.nc missing/times.nc", "missing/times.nc", "folder")
    refused(f"{SOLVE} model.nc /proc/times.nc", "/proc/times.nc", "cannot be written")  # even for root
    refused(f"{SOLVE} -overwrite -of GTiff model.nc /dev/null", "device")


@pytest.mark.parametrize("words", [f"{SOLVE} -tr 5 model.nc out.nc", f"{SOLVE} -tr 5 model.nc out.tif",
                                   f"{SOLVE} -source 1,1 -tr 2 model.nc out.nc",
                                   "model -tr 5 model.nc out.nc",
                                   "rays -source 0,0 -receiver 1900,900 -tr 2 model.nc out.geojson"])
def test_a_full_disk_leaves_the_earlier_output(words):
    Path(words.split()[-1]).write_text("earlier")
    refused(f"{words} -overwrite", "out.", "room",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)))


@pytest.mark.parametrize("words", [
    "rays -source 0,0 -receivers many.csv model.nc out.csv", "plot times.nc out.png",
    "rays -source 0,0 -receiver 1900,900 -sensitivity slowness=out.mtx model.nc",
    "traveltime -source 0,0 -of NonLinLoc model.nc out.hdr"])
def test_a_full_disk_leaves_every_other_kind_of_output(words):
    run(f"{SOLVE} model.nc times.nc")
    Path("many.csv").write_text("".join(f"{10 * n},0\n" for n in range(50)))
    Path(re.search(r"out\.\w+", words)[0]).write_text("earlier")
    refused(f"{words} -overwrite", "out.", "room",  # LLVM's OpenMP needs a file of this size for itself
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024)))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_in_mid_write_leaves_the_earlier_output(number):
    Path("times.nc").write_text("earlier")
    words = f"{SOLVE} -overwrite -tr 2 -dz 1 -co ZLEVEL=9 model.nc times.nc"
    process = subprocess.Popen(command(words))
    while not list(Path().glob(".*partial/out/times.nc")):
        assert process.poll() is None
        time.sleep(0.001)
    process.send_signal(number)
    assert process.wait() != 0 and Path("times.nc").read_text() == "earlier"
    if number == signal.SIGKILL:
        run(f"{SOLVE} -overwrite model.nc times.nc")  # which clears up after it
    assert sorted(os.listdir()) == ["model.nc", "times.nc"]


@pytest.mark.skipif("NGSPM_SANITIZED" in os.environ, reason="the sanitizers need the address space")
@pytest.mark.parametrize("medium", ["-tr 0.2 -dz 0.1", "-tr 0.4 -dz 0.2 -p epsilon=0.1 -p vs=1000"])
def test_a_memory_cap_is_reported_with_the_need(medium):
    refused(f"{SOLVE} {medium} model.nc times.nc", "needs", "GB of memory", "is available",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1500 << 20, 1500 << 20)))


def test_outputs_record_their_making_and_newer_formats_are_refused():
    run(f"{SOLVE} -method classic model.nc times.nc")
    run(f"{SOLVE} -method classic model.nc times.tif")
    run("rays -source 500,500 -method classic model.nc -receiver 0,0 -sensitivity vp=a.mtx rays.gpkg")
    rays, comments = gdal.OpenEx("rays.gpkg"), re.findall(r"% (ngspm_\w+): (.*)", Path("a.mtx").read_text())
    with netCDF4.Dataset("times.nc") as file:
        records = [file.__dict__, gdal.Open("times.tif").GetMetadata(), rays.GetLayer(0).GetMetadata(),
                   dict(comments)]
    for record in records:
        assert " -source 500,500 -method classic model.nc " in record["ngspm_command"]
        assert (record["ngspm_method"], record["ngspm_format_version"]) == ("classic", "1")
        assert record["ngspm_version"] == run("--version").stdout.split()[1].rstrip(",")
    run(f"{SOLVE} -source 100,200@3 -combine model.nc both.tif")
    record = gdal.Open("both.tif").GetMetadata()
    assert (record["source_1_position"], record["source_1_origin_time"]) == ("100,200,0", "3")
    write_netcdf("new.nc", SECTION, {"vp": 3000}, {"": {"ngspm_format_version": "99"}})
    refused("info new.nc", "format version 99", "upgrade")


def test_a_window_in_the_wrong_unit_gets_a_note():
    assert "mostly outside" in run(f"{SOLVE} -out_zrange 0 100000 -out_dz 1000 model.nc deep.nc").stderr
    assert "outside" not in run(f"{SOLVE} -out_zrange 0 1000 -out_dz 50 model.nc times.nc").stderr


def test_a_table_of_several_sources_is_no_model():
    run(f"{SOLVE} -source 100,200 model.nc times.nc")
    refused("info times.nc", "times.nc", "several sources", "ngspm sample")


def test_only_the_first_sources_that_lack_an_arrival_are_named():
    sources = " ".join(f"-source {x},900" for x in range(100, 700, 100))
    notes = run(f"traveltime {sources} -horizon moho=450 -arrival PmP model.nc times.nc").stderr
    assert notes.count("has no arrival PmP") == 3 and "Further such sources" in notes
