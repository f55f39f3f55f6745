"""The manual's commands run, and it lists what the program has."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from support import BUILD, ROOT, read, read_raster, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def commands_in(page):
    """Blocks marked sh are run. Those that install, or need other files, are marked console."""
    return "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.S))


@pytest.mark.parametrize("page", [page for page in PAGES if commands_in(page)], ids=lambda p: p.name)
def test_commands(page):
    shutil.copytree(ROOT / "data", "data")
    environment = os.environ | {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"}
    subprocess.run(["bash", "-euo", "pipefail", "-c", commands_in(page)], check=True, env=environment)


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert links and not [link for link in links if not (link[0].parent / link[1]).exists()]


def test_every_option_is_in_the_reference():
    reference = (ROOT / "docs/commands.md").read_text()
    for verb in "traveltime", "rays", "model", "info", "plot":
        options = re.findall(r"^  (-\w+)", run(f"{verb} --help").stdout, re.M)
        assert options and not [name for name in options if not re.search(f"`{name}[ `]", reference)]


def test_the_samples_are_what_their_generator_makes():
    subprocess.run([sys.executable, ROOT / "data/generate.py", "."], check=True)
    assert np.allclose(read_raster("valley.tif"), read_raster(str(ROOT / "data/valley.tif")),
                       rtol=1e-3, equal_nan=True)
    for name in "shale.nc", "crust.nc":
        assert np.allclose(read(name, "vp"), read(ROOT / "data" / name, "vp"), rtol=2e-3)
    assert Path("stations.csv").read_text() == (ROOT / "data/stations.csv").read_text()
