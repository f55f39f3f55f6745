"""The installed libraries, from a prefix that has been moved, in every language."""
import os
import re
import subprocess
import sys

import numpy as np
import pytest

from support import ROOT, close, output, read, read_raster, run, table


@pytest.fixture(scope="module")
def examples(prefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    output("cmake", "-S", ROOT / "examples", "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}",
           "-DCMAKE_CXX_STANDARD=17", "-DCMAKE_C_STANDARD=99", "-DCMAKE_CXX_FLAGS=-O1 -Wall -Werror")
    output("cmake", "--build", folder, "--parallel", 2)
    return folder


def exact_time():
    """An elliptic medium with a constant gradient is a hyperbolic space."""
    axis = np.array([np.sin(np.radians(30)), np.cos(np.radians(30))])
    speeds = 1.4 * np.eye(2) - 0.4 * np.outer(axis, axis)  # squared, over the axial one's
    path, rate = np.array([1255, 505]), 0.5 * np.sqrt(speeds[1, 1])
    square = path @ np.linalg.solve(speeds, path)
    return np.arccosh(1 + rate**2 * square / (2 * 2050 * 2302.5)) / rate


def test_four_languages_give_the_same_time(examples):
    results = [output(examples / f"shale_{language}") for language in ("cpp", "c", "fortran")]
    results.append(output(sys.executable, ROOT / "examples/shale.py"))
    assert len(set(results)) == 1
    close(float(results[0]), exact_time(), 2e-6)


def test_pkg_config_and_the_whole_fortran_module(prefix):
    folder = next(prefix.rglob("ngspm.pc")).parent
    environment = os.environ | {"PKG_CONFIG_PATH": str(folder), "LD_LIBRARY_PATH": str(folder.parent)}
    flags = output("pkg-config", "--cflags", "--libs", "ngspm", env=environment).split()
    output("cc", "-pedantic", ROOT / "examples/shale.c", "-o", "shale", *flags, env=environment)
    close(float(output("./shale", env=environment)), exact_time(), 2e-6)
    assert "gdal" not in output("ldd", "./shale", env=environment)
    output("gfortran", "-fcheck=all", f"-I{prefix}/include/ngspm/fortran", "-o", "binding",
           ROOT / "tests/consumers/binding.f90", "-lngspm_fortran", *flags, env=environment)
    output("./binding", env=environment)


def test_the_library_and_the_program_write_the_same_map(examples):
    output(examples / "files", ROOT / "data/shale.nc", "library.tif")
    run(["traveltime", "-source", "4600,25", ROOT / "data/shale.nc", "program.tif"])
    assert np.array_equal(read_raster("library.tif"), read_raster("program.tif"))
    failed = subprocess.run([examples / "files", "absent.nc", "a.tif"], capture_output=True, text=True)
    assert (failed.returncode, failed.stdout) == (1, "")
    assert failed.stderr == "absent.nc: there is no such file; check its name\n"


def test_the_library_makes_the_programs_tables_for_a_station_list(examples):
    model, stations = ROOT / "data/crust.nc", ROOT / "data/stations.csv"
    printed = dict(map(str.split, output(examples / "stations", model, stations, "a.nc").splitlines()))
    run(f"traveltime -wave S -extra angles -sources {stations} {model} b.nc")
    for name in "traveltime", "takeoff_angle":
        np.testing.assert_array_equal(read("a.nc", name), read("b.nc", name))
    rows = table(f"rays -wave S -source 10.2,46.1,12 -receivers {stations} {model}")
    close([float(printed[row["receiver"]]) for row in rows], [float(row["traveltime"]) for row in rows], 0.1)


def test_the_tomography_recovers_its_anomaly(examples):
    printed = output(examples / "crosswell")
    residuals = [float(number) for number in re.findall(r"residual (\S+)", printed)]
    speed, x, z = map(float, re.findall(r"found (\d+) m/s at x=(\d+) z=(\d+)", printed)[0])
    assert residuals[-1] < residuals[0] / 10
    assert np.hypot(x - 110, z - 140) <= 10 and 0.6 < (3000 - speed) / 240 < 1.2


def test_libraries_export_only_their_api(prefix):
    for name in "core", "geo", "c":
        library = next(prefix.rglob(f"libngspm_{name}.so"))
        assert library.is_symlink()
        symbols = [line.split(" ", 2)[2] for line in output("nm", "-DC", "--defined-only",
                                                            library).splitlines()]
        assert symbols and all(re.match(r"((typeinfo|vtable).* for )?ngspm(::|_)(?!detail)", symbol)
                               for symbol in symbols)


def test_the_man_page_and_the_completion(prefix):
    assert r"\-sensitivity" in next(prefix.rglob("ngspm.1")).read_text()
    script = prefix / "share/bash-completion/completions/ngspm"
    for words, expected in [("tr", "traveltime"), ("rays -sens", "-sensitivity"),
                            ("traveltime -method o", "oum")]:
        assert output("bash", "-c", f'. {script}; COMP_WORDS=(ngspm {words}); '
                      f'COMP_CWORD={len(words.split())}; _ngspm; echo "${{COMPREPLY[@]}}"') \
            == expected + "\n"
