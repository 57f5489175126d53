"""Takes the daemon's job, and sets the interpreter up as if it had been started for that alone."""

from __future__ import annotations

import os
import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec

from .channel import Channel, Job
from .program import run_program
from .tracer import Tracer

HOME = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))


def set_path(job: Job) -> None:
    """Source folders are partly guesses, so they come after the standard library, but before an installed copy."""
    path = [each for each in sys.path if os.path.realpath(each) != HOME]
    sites = [index for index, each in enumerate(path) if os.path.basename(each) in ("site-packages", "dist-packages")]
    at = sites[0] if sites else len(path)
    path[at:at] = [each for each in job["sourceFolders"] if each not in path and each != job["firstFolder"]]
    sys.path[:] = [job["firstFolder"], *path]


def forget_hidden(modules: set[str], folder: str) -> None:
    """A program with a `json.py` of its own must get that one, though ours is loaded."""
    for name in modules:
        top = name.partition(".")[0]
        spec = None if top in sys.builtin_module_names else PathFinder.find_spec(top, [folder])
        if spec and spec.origin:
            sys.modules.pop(name, None)


def main(own_modules: set[str]) -> None:
    channel = Channel()
    job = channel.receive()
    kind = job["kind"]
    if kind == "tests":
        kind = "pytest" if find_spec("pytest") else "unittest"
    no_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    if kind == "pytest":
        from .with_pytest import run_pytest as run_tests
    elif kind == "unittest":
        from .with_unittest import run_unittest as run_tests
    sys.dont_write_bytecode = no_bytecode
    tracer = Tracer(channel, job["traced"])
    set_path(job)
    forget_hidden(own_modules, job["firstFolder"])
    if job["traced"]:
        tracer.start()
    if kind in ("script", "module"):
        run_program(job)
    else:
        sys.argv = [kind]
        run_tests(job, channel)
