"""Runs a command in a copy of the project, within limits of time and memory."""

from __future__ import annotations

import contextlib
import json
import os
import shlex
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from .recipes import INSIDE, Recipe

MOST_KILOBYTES = 4_000_000
MOST_OUTPUT = 1_000_000


@contextlib.contextmanager
def deadline(group: int, seconds: float) -> Iterator[None]:
    def stop() -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(group, signal.SIGKILL)

    timer = threading.Timer(seconds, stop)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        stop()


class Runner:
    """Importing pytest or Django costs more than most trials, so a recipe may have them loaded once, and forked."""

    def __init__(self, recipe: Recipe, control: Path):
        self.control = control
        self.environment = {**os.environ, **recipe.environment}
        self.environment.update(PYTHONHASHSEED="0", OPENBLAS_NUM_THREADS="1", NO_COLOR="1")
        self.server = None
        if recipe.preload:
            command = [recipe.python, str(INSIDE / "fork_server.py"), *recipe.preload]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            self.server = subprocess.Popen(command, env=self.environment, text=True, **pipes)

    def close(self) -> None:
        if self.server:
            self.server.communicate()

    def run(
        self, command: str, root: Path, seconds: int = 600, probe: str | None = None, *, is_fresh: bool = False
    ) -> tuple[int, str]:
        """`seconds` is processor time, so that a busy machine does not look like an endless loop."""
        folders = [probe, root, root / "src", os.environ.get("PYTHONPATH")]
        environment = {
            "PYTHONPATH": os.pathsep.join(map(str, filter(None, folders))),
            "PYTHONDONTWRITEBYTECODE": "" if root == self.control else "1",
            "SWEEP_ROOT": str(root),
        }
        with tempfile.NamedTemporaryFile() as log:
            if self.server and not is_fresh:
                request = {
                    "arguments": shlex.split(command)[1:],
                    "folder": str(root),
                    "environment": environment,
                    "limits": {"RLIMIT_CPU": seconds, "RLIMIT_CORE": 0, "RLIMIT_AS": 1024 * MOST_KILOBYTES},
                    "is_traced": bool(probe),
                    "log": log.name,
                }
                print(json.dumps(request), file=self.server.stdin, flush=True)
                with deadline(int(self.server.stdout.readline()), 10 * seconds):
                    status = int(self.server.stdout.readline())
            else:
                process = subprocess.Popen(
                    f"ulimit -t {seconds}; ulimit -c 0; ulimit -v {MOST_KILOBYTES}; {command}",
                    shell=True,
                    cwd=root,
                    env={**self.environment, **environment},
                    start_new_session=True,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                )
                with deadline(process.pid, 10 * seconds):
                    status = process.wait()
            log.seek(max(0, log.seek(0, os.SEEK_END) - MOST_OUTPUT))
            return status, log.read().decode(errors="replace")
