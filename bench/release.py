"""The last release, installed beside the working tree, to be run on the same libraries."""

from __future__ import annotations

import compileall
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

COMMIT = "61a3634"
ROOT = Path(__file__).resolve().parent.parent
SDPVERIFY = [sys.executable, "-m", "sdpverify"]

_folder = tempfile.TemporaryDirectory()


def compile_working_tree() -> None:
    """As an installation does. Under PYTHONDONTWRITEBYTECODE, each run would compile it anew."""
    for package in ("sdpverify", "algorithms", "corpus"):
        compileall.compile_dir(ROOT / package, quiet=1)


@cache
def released() -> list[str]:
    """The words that start it."""
    archive, site = Path(_folder.name, "release.tar.gz"), Path(_folder.name, "site")
    subprocess.run(["git", "archive", "--prefix=r/", "-o", archive, COMMIT], cwd=ROOT, check=True)
    install = ["-m", "pip", "install", "--quiet", "--no-deps", "--target", str(site), str(archive)]
    subprocess.run([sys.executable, *install], check=True)
    python = ["env", f"PYTHONPATH={site}", sys.executable, "-P"]
    found = subprocess.check_output([*python, "-c", "import sdpverify; print(sdpverify.__file__)"])
    if not found.decode().startswith(str(site)):
        raise RuntimeError("the working tree hides the release")
    return [*python, "-m", "sdpverify"]
