"""The line to the daemon: one JSON value a line, on a descriptor of its own, so the program keeps its streams."""

from __future__ import annotations

import json
import os
from typing import TypedDict

DESCRIPTOR = 3


class Job(TypedDict):
    kind: str
    """`script`, `module`, `pytest`, `unittest`, or `tests` for pytest if it is installed and else unittest."""
    path: str
    module: str
    """The dotted name of `path`."""
    args: list[str]
    firstFolder: str
    sourceFolders: list[str]
    testModules: list[list[str]]
    """For unittest: each file, the folder that it is imported from, and its dotted name."""
    traced: list[str]
    """The files whose calls are recorded."""


class Channel:
    def __init__(self) -> None:
        # The copy is not inherited by the programs that this one starts.
        self._descriptor = os.dup(DESCRIPTOR)
        os.close(DESCRIPTOR)
        self._identity = self._identify()
        # Tests replace these with mocks.
        self._encode = json.JSONEncoder(separators=(",", ":")).encode
        self._write = os.write

    def receive(self) -> Job:
        data = b""
        while not data.endswith(b"\n"):
            chunk = os.read(self._descriptor, 1 << 20)
            if not chunk:
                raise SystemExit("ropewalk sent no job")
            data += chunk
        job: Job = json.loads(data)
        return job

    def send(self, event: str, **fields: object) -> None:
        """Sends at once, so that a crash or `os._exit` loses nothing."""
        data = (self._encode({"event": event, **fields}) + "\n").encode()
        try:
            # A program that closes every descriptor may have opened a file of its own under this number.
            while data and self._identify() == self._identity:
                data = data[self._write(self._descriptor, data) :]
        except OSError:
            pass

    def _identify(self) -> tuple[int, int]:
        status = _fstat(self._descriptor)
        return status.st_dev, status.st_ino


_fstat = os.fstat
