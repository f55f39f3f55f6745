"""Programs written against a release compile and work, unchanged, with today's installed libraries."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from support import output

CPP_LIBRARIES = {"0.1.0": "-lngspm_geo -lngspm_core", "0.2.0": "-lngspm_geo -lngspm_tomography -lngspm_core"}


@pytest.fixture(params=CPP_LIBRARIES)
def release(request):
    return Path(__file__).parent / request.param


@pytest.mark.parametrize("compiler, name, libraries", [
    ("c++ -std=c++17", "program.cpp", None), ("cc -std=c99", "program.c", "-lm"),
    ("gfortran", "program.f90", "-lngspm_fortran")])
def test_compiled_programs(prefix, release, compiler, name, libraries):
    libraries = libraries or CPP_LIBRARIES[release.name]
    folder = next(prefix.rglob("ngspm.pc")).parent
    environment = os.environ | {"PKG_CONFIG_PATH": str(folder), "LD_LIBRARY_PATH": str(folder.parent)}
    flags = output("pkg-config", "--cflags", "--libs", "ngspm", "eigen3", env=environment).split()
    output(*compiler.split(), "-Wall", "-Werror", f"-I{prefix}/include/ngspm/fortran", release / name,
           "-o", "program", *libraries.split(), *flags, env=environment)
    assert subprocess.run(["./program", release / "files"], env=environment).returncode == 0


def test_the_python_program(release):
    assert re.match(r"\d+\.\d+\.\d+", output(sys.executable, release / "program.py", release / "files"))
