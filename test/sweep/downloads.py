"""Fetches a project's source package, and what its tests need, into the user's cache."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import tarfile
import venv
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ropewalk-sweep")


def pip(*arguments: str | Path) -> None:
    if subprocess.run([sys.executable, "-m", "pip", "--quiet", *arguments]).returncode:
        sys.exit(f"pip failed: {' '.join(map(str, arguments))}")


def source_package(name: str, version: str) -> Path:
    """The unpacked folder."""
    home = CACHE / "sources" / f"{name}-{version}"
    if not (home / "source").exists():
        print(f"downloading {name} {version}", file=sys.stderr)
        pip("download", "--no-deps", "--no-binary", name, "--dest", home, f"{name}=={version}")
        shutil.rmtree(draft := home / "unpacking", ignore_errors=True)
        with tarfile.open(next(home.glob("*.tar.gz"))) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(draft)
        next(draft.iterdir()).rename(home / "source")
    return home / "source"


def environment(requirements: list[str]) -> Path:
    """A virtual environment that holds just these."""
    home = CACHE / "environments" / hashlib.sha256(repr([sys.version, requirements]).encode()).hexdigest()[:12]
    if not (home / "complete").exists():
        print(f"installing {', '.join(requirements)}", file=sys.stderr)
        venv.create(home, clear=True, symlinks=True)
        pip("--python", home / "bin/python", "install", *requirements)
        (home / "complete").touch()
    return home
