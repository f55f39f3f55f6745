"""Programs written against a release compile and work, unchanged, with today's installed libraries."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from support import output

RELEASE = Path(__file__).parent / "0.1.0"


@pytest.mark.parametrize("compiler, name, libraries", [
    ("c++ -std=c++17", "program.cpp", "-lngspm_geo -lngspm_core"), ("cc -std=c99", "program.c", "-lm"),
    ("gfortran", "program.f90", "-lngspm_fortran")])
def test_compiled_programs(prefix, compiler, name, libraries):
    folder = next(prefix.rglob("ngspm.pc")).parent
    environment = os.environ | {"PKG_CONFIG_PATH": str(folder), "LD_LIBRARY_PATH": str(folder.parent)}
    flags = output("pkg-config", "--cflags", "--libs", "ngspm", "eigen3", env=environment).split()
    output(*compiler.split(), "-Wall", "-Werror", f"-I{prefix}/include/ngspm/fortran", RELEASE / name,
           "-o", "program", *libraries.split(), *flags, env=environment)
    assert subprocess.run(["./program", RELEASE / "files"], env=environment).returncode == 0


def test_the_python_program():
    assert re.match(r"\d+\.\d+\.\d+", output(sys.executable, RELEASE / "program.py", RELEASE / "files"))
