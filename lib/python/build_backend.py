"""Lets pip build the package with CMake alone, so that it needs nothing from an index.

CMAKE_ARGS adds options, such as -DNGSPM_GEO=OFF for a package without GDAL.
"""
import base64
import hashlib
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any, Optional

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"project\(ngspm VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
METADATA = f"""Metadata-Version: 2.1
Name: ngspm
Version: {VERSION}
Summary: Seismic traveltimes in anisotropic media
License: MIT
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Provides-Extra: all
Requires-Dist: scipy; extra == "all"
Requires-Dist: xarray; extra == "all"
"""


def _compile(folder: Path) -> dict[str, bytes]:
    subprocess.run(["cmake", "-S", str(ROOT), "-B", str(folder), "-DNGSPM_PYTHON=ON",
                    "-DNGSPM_PROGRAM=OFF", f"-DPython_EXECUTABLE={sys.executable}",
                    *shlex.split(os.environ.get("CMAKE_ARGS", ""))], check=True)
    subprocess.run(["cmake", "--build", str(folder), "--target", "_ngspm", "--parallel",
                    str(os.cpu_count() or 1)], check=True)
    return {f"ngspm/{path.name}": path.read_bytes() for path in (folder / "python/ngspm").iterdir()
            if path.is_file()}


def _record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: Optional[dict[str, Any]] = None,
                metadata_directory: Optional[str] = None) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    info, name = f"ngspm-{VERSION}.dist-info", f"ngspm-{VERSION}-{tag}.whl"
    with tempfile.TemporaryDirectory() as folder:
        files = _compile(Path(folder))
    files[f"{info}/METADATA"] = METADATA.encode()
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = "".join(_record(*entry) for entry in files.items()) + f"{info}/RECORD,,\n"
    with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, content in (files | {f"{info}/RECORD": record.encode()}).items():
            wheel.writestr(path, content)
    return name


def build_sdist(sdist_directory: str, config_settings: Optional[dict[str, Any]] = None) -> str:
    top = f"ngspm-{VERSION}"
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for part in ("CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", "cmake", "lib"):
            archive.add(ROOT / part, f"{top}/{part}")
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "PKG-INFO").write_text(METADATA)
            archive.add(Path(folder, "PKG-INFO"), f"{top}/PKG-INFO")
    return f"{top}.tar.gz"
