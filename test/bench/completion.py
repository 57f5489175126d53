#!/usr/bin/env python3
"""Compares completion with jedi's on installed packages.

    completion.py [--count 1000] [--seed 1] [--engines ropewalk,jedi] [--misses] PACKAGE...

Each package is copied into a project of its own. At seeded attribute accesses the name is cut off, and each engine is
asked to complete the unsaved buffer. Run it from a built checkout, in a Python that has jedi and the packages.
Times are the processor time of the thread that answers. It exits with 1 if ropewalk offers the real name less often
than jedi, fails a request, or takes over 100 times its median for one.
"""

from __future__ import annotations

import argparse
import ast
import importlib.util
import json
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

CLI = Path(__file__).resolve().parents[2] / "dist" / "cli.js"
MOST_TIMES_MEDIAN = 100


@dataclass(frozen=True)
class Access:
    path: Path
    line: int
    column: int
    """In code points from 0, where the name starts."""
    name: str

    def buffer(self) -> str:
        lines = self.path.read_text("utf-8").split("\n")
        line = lines[self.line - 1]
        lines[self.line - 1] = line[: self.column] + line[self.column + len(self.name) :]
        return "\n".join(lines)


@dataclass
class Score:
    offered: int = 0
    guessed: int = 0
    failed: int = 0
    milliseconds: list[float] = field(default_factory=list)


# Gives each name with whether it is only a guess, and the seconds that it took.
Engine = Callable[[Access, str], tuple[dict[str, bool], float]]


def accesses_in(path: Path) -> Iterator[Access]:
    text = path.read_text("utf-8")
    lines = text.split("\n")
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load) and node.end_lineno:
            before = lines[node.end_lineno - 1].encode()[: node.end_col_offset].decode(errors="replace")
            if before.endswith(f".{node.attr}"):
                yield Access(path, node.end_lineno, len(before) - len(node.attr), node.attr)


@contextmanager
def ropewalk(root: Path) -> Iterator[Engine]:
    with subprocess.Popen(["node", str(CLI), "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as daemon:

        def call(method: str, **params: object) -> Any:
            assert daemon.stdin and daemon.stdout
            body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).encode()
            daemon.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            daemon.stdin.flush()
            length = int(daemon.stdout.readline().split(b":")[1])
            daemon.stdout.readline()
            return json.loads(daemon.stdout.read(length))["result"]

        def seconds(threads: str) -> float:
            files = Path(f"/proc/{daemon.pid}/task").glob(f"{threads}/schedstat")
            return sum(int(each.read_text().split()[0]) for each in files) / 1e9

        def complete(access: Access, text: str) -> tuple[dict[str, bool], float]:
            began = seconds(str(daemon.pid))
            position = {"line": access.line, "column": access.column + 1}
            proposals = call("assist/complete", path=str(access.path), position=position, text=text)["proposals"]
            return {each["name"]: "unsure" in each for each in proposals}, seconds(str(daemon.pid)) - began

        call("project/open", root=str(root), prefs={"python": sys.executable})
        while True:  # until indexing has gone quiet
            before = seconds("*")
            time.sleep(2)
            if abs(seconds("*") - before) < 0.002:
                break
        yield complete


@contextmanager
def jedi(root: Path) -> Iterator[Engine]:
    peer = importlib.import_module("jedi")
    project = peer.Project(root)

    def complete(access: Access, text: str) -> tuple[dict[str, bool], float]:
        began = time.thread_time()
        found = peer.Script(text, path=access.path, project=project).complete(access.line, access.column)
        return {each.name: False for each in found}, time.thread_time() - began

    yield complete


def measure(complete: Engine, accesses: list[Access], shows_misses: bool) -> Score:
    score = Score()
    for access in accesses:
        try:
            names, seconds = complete(access, access.buffer())
        except Exception as error:
            score.failed += 1
            print(f"failed {access.path}:{access.line}: {error!r}", file=sys.stderr)
            continue
        score.milliseconds.append(seconds * 1000)
        score.offered += access.name in names
        score.guessed += names.get(access.name, False)
        if shows_misses and (names.get(access.name, True) or seconds > 0.3):
            line = access.path.read_text("utf-8").split("\n")[access.line - 1]
            verdict = "slow" if seconds > 0.3 else "guessed" if access.name in names else "missed"
            print(f"{verdict} {access.path}:{access.line} .{access.name} {seconds * 1000:.0f} ms: {line.strip()}")
    return score


def compare(package: str, root: Path, options: argparse.Namespace) -> bool:
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        sys.exit(f"{package} is not installed")
    shutil.copytree(Path(spec.origin).parent, root / package, ignore=shutil.ignore_patterns("__pycache__"))
    everywhere = [access for path in sorted(root.rglob("*.py")) for access in accesses_in(path)]
    accesses = random.Random(options.seed).sample(everywhere, min(options.count, len(everywhere)))
    scores: dict[str, Score] = {}
    for name in options.engines.split(","):
        with {"ropewalk": ropewalk, "jedi": jedi}[name](root) as complete:
            scores[name] = score = measure(complete, accesses, options.misses)
        median, slowest = statistics.median(score.milliseconds), max(score.milliseconds)
        print(
            f"{package} {name}: offered {score.offered} of {len(accesses)} ({score.guessed} as a guess), "
            f"{score.failed} failed, median {median:.1f} ms, slowest {slowest:.0f} ms ({slowest / median:.0f} times)"
        )
    ours = scores.get("ropewalk")
    return ours is None or (
        ours.failed == 0
        and ours.offered >= scores.get("jedi", ours).offered
        and max(ours.milliseconds) <= MOST_TIMES_MEDIAN * statistics.median(ours.milliseconds)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("packages", nargs="+")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--engines", default="ropewalk,jedi")
    parser.add_argument("--misses", action="store_true", help="list what was missed, guessed or slow")
    options = parser.parse_args()
    verdicts = []
    for package in options.packages:
        with tempfile.TemporaryDirectory() as folder:
            verdicts.append(compare(package, Path(folder).resolve(), options))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
