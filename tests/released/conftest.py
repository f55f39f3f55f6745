"""The files of the release that a test module names in RELEASE."""
import os
import subprocess
from pathlib import Path

import pytest
from osgeo import gdal

from support import BUILD


@pytest.fixture(scope="module", params=["as released", "written today"])
def files(request, tmp_path_factory):
    release = request.module.RELEASE
    if request.param == "as released":
        return release / "files"
    folder = tmp_path_factory.mktemp("commands")
    subprocess.run(["bash", release / "commands.sh"], check=True, cwd=folder,
                   env=os.environ | {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"})
    assert {path.name for path in (release / "files").iterdir()} <= set(os.listdir(folder / "files"))
    assert {gdal.Open(str(folder / name)).RasterXSize for name in request.module.PICTURES} == {300}
    return folder / "files"


@pytest.fixture
def beside_the_files(files, in_scratch_folder):
    for path in files.iterdir():
        Path(path.name).symlink_to(path)
