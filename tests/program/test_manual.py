"""The manual's commands run, and it lists what the program has."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from osgeo import gdal, ogr

from support import BUILD, ROOT, read, read_raster, run

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks_in(page, language="sh"):
    """Blocks marked sh are run. Those that install, or need other files, are marked console."""
    return "".join(re.findall(f"```{language}\n(.*?)```", page.read_text(), re.S))


def follow(page, language):
    """Runs a page's blocks in a folder of their own."""
    shutil.copytree(ROOT / "data", f"{language}/data")
    environment = os.environ | {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"}
    runner = ["bash", "-euo", "pipefail"] if language == "sh" else [sys.executable]
    subprocess.run([*runner, "-c", blocks_in(page, language)], check=True, env=environment, cwd=language)
    return {path.name: path for path in Path(language).iterdir() if path.is_file()}


def content_of(path):
    """All but the record of the command."""
    if path.suffix == ".nc":
        with netCDF4.Dataset(path) as file:
            return {name: read(path, name) for name in file.variables}
    if path.suffix == ".tif":
        return [read_raster(str(path), band + 1) for band in range(gdal.Open(str(path)).RasterCount)]
    if path.suffix == ".gpkg":
        file = ogr.Open(str(path))
        return [feature.ExportToJson() for feature in file.GetLayer()]
    return re.sub(rb"% ngspm_command.*\n", b"", path.read_bytes())


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_in(page) or blocks_in(page, "python")],
                         ids=lambda page: page.name)
def test_examples_run_and_tutorials_make_the_same_files_both_ways(page):
    from_shell = follow(page, "sh")
    if not (BUILD / "python").exists():
        return
    from_python = follow(page, "python")
    if page.name.startswith("tutorial"):
        assert from_shell and from_shell.keys() == from_python.keys()
        for name, path in from_shell.items():
            np.testing.assert_equal(content_of(from_python[name]), content_of(path), name)


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert links and not [link for link in links if not (link[0].parent / link[1]).exists()]


def test_every_option_is_in_the_reference():
    reference = (ROOT / "docs/commands.md").read_text()
    for verb in "traveltime", "rays", "sample", "gradient", "invert", "model", "info", "plot":
        options = re.findall(r"^  (-\w+)", run(f"{verb} --help").stdout, re.M)
        assert options and not [name for name in options if not re.search(f"`{name}[ `]", reference)]


def test_the_samples_are_what_their_generator_makes():
    subprocess.run([sys.executable, ROOT / "data/generate.py", "."], check=True)
    assert np.allclose(read_raster("valley.tif"), read_raster(str(ROOT / "data/valley.tif")),
                       rtol=1e-3, equal_nan=True)
    for name in "shale.nc", "crust.nc", "soil.nc":
        assert np.allclose(read(name, "vp"), read(ROOT / "data" / name, "vp"), rtol=2e-3)
    assert np.allclose(np.loadtxt("picks.sgt", skiprows=53), np.loadtxt(ROOT / "data/picks.sgt", skiprows=53),
                       atol=2e-5)
    assert Path("stations.csv").read_text() == (ROOT / "data/stations.csv").read_text()


def test_the_theory_accounts_for_every_constant_with_a_test_that_exists():
    theory, core = (ROOT / "docs/theory.md").read_text(), ROOT / "lib/core/src"
    code = "".join((core / name).read_text() for name in
                   ("march/constants.hpp", "march/windows.cpp", "sources/seeds.cpp", "paths/polar_cap.cpp"))
    constants = re.findall(r"^constexpr \w+ (k\w+) =", code, re.M)
    assert len(constants) > 20 and not [name for name in constants if f"`{name}`" not in theory]
    tests = "".join(path.read_text() for path in (ROOT / "tests").glob("*/*_test.cpp"))
    named = re.findall(r"`[a-z]+/(\w+)`", theory)
    assert named and not [name for name in named if f"BOOST_AUTO_TEST_CASE({name})" not in tests]


@pytest.mark.parametrize("file, header, fault", [
    ("lib/core/src/media/a.hpp", "march/b.hpp", "layer above"),
    ("lib/core/src/march/a.hpp", "march/b.hpp", ""),
    ("tools/ngspm/verbs/a.cpp", "march/b.hpp", "private header"),
    ("lib/python/bindings/a.cpp", "../../core/src/march/b.hpp", "private header"),
    ("lib/core/src/new/a.cpp", "vector", "no layer")])
def test_the_check_of_the_layout_finds_faults(file, header, fault):
    for path, content in (file, f'#include "{header}"'), ("lib/core/src/march/b.hpp", ""):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(content)
    done = subprocess.run([sys.executable, ROOT / "tools/check-layout", "."], capture_output=True, text=True)
    assert done.returncode == bool(fault) and fault in done.stderr


@pytest.mark.parametrize("folder, fault", [("march", "also has a function check"), ("rays", "")])
def test_files_that_are_compiled_as_one_may_not_share_a_name(folder, fault):
    for path, kind in ("march/a.cpp", "int"), (f"{folder}/b.cpp", "bool"):
        file = Path("lib/core/src", path)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"namespace {{\nvoid check({kind} good) {{}}\n}}  // namespace\n")
    done = subprocess.run([sys.executable, ROOT / "tools/check-layout", "."], capture_output=True, text=True)
    assert done.returncode == bool(fault) and fault in done.stderr
