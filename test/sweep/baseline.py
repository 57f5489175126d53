"""What a project's tests do before any change: how many pass, and which lines each file of them runs."""

from __future__ import annotations

import ast
import hashlib
import json
import os
import re
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from .downloads import CACHE
from .recipes import INSIDE, Files, Recipe
from .runner import Runner

PROBE = (INSIDE / "probe.py").read_text()


def is_test(path: str) -> bool:
    return bool(re.search(r"(^|/)((unit)?tests?/|testing/|test_|tests?\.py|conftest\.py)|_tests?\.py", path))


class Tally(NamedTuple):
    succeeded: bool
    passed: int
    failed: int

    @classmethod
    def read(cls, status: int, output: str) -> Tally:
        """Knows the summaries of unittest and pytest. Any other runner is judged by its exit status."""
        if runs := re.findall(r"^Ran (\d+) tests? in .*\n\n(.*)", output, re.M):
            counts = {word: int(count) for word, count in re.findall(r"(\w[\w ]*)=(\d+)", runs[-1][1])}
            failed = counts.get("failures", 0) + counts.get("errors", 0)
            return cls(status == 0, int(runs[-1][0]) - failed - counts.get("skipped", 0), failed)
        summary = "".join(re.findall(r"^.*\d (?:passed|failed|error).* in \d.*", output, re.M)[-1:])
        counts = {word: int(count) for count, word in re.findall(r"(\d+) (passed|failed|error)", summary)}
        return cls(status == 0, counts.get("passed", 0), counts.get("failed", 0) + counts.get("error", 0))

    def is_worse_than(self, other: Tally) -> bool:
        return self.succeeded < other.succeeded or self.passed < other.passed or self.failed > other.failed


def read_baseline(recipe: Recipe, files: Files, runner: Runner) -> dict:
    """Runs each test file once, traced. Kept between sweeps, while the project and the recipe stay the same."""
    patterns = recipe.test_files
    names = sorted(
        {path.relative_to(runner.control).as_posix() for each in patterns for path in runner.control.glob(each)}
    )
    key = hashlib.sha256(repr([PROBE, sys.version, recipe.command, names, sorted(files.items())]).encode())
    cache = CACHE / key.hexdigest()[:20]
    if cache.exists():
        return json.loads(cache.read_text())
    print("running the tests once, to learn which lines they reach", file=sys.stderr)
    found: dict = {"python": sys.executable, "doctests": False, "folders": [], "suites": {}}
    for name in names if patterns else [""]:
        with tempfile.TemporaryDirectory() as probe:
            Path(probe, "sitecustomize.py").write_text(PROBE)
            started = time.monotonic()
            status, output = runner.run(recipe.test_command([name]), runner.control, probe=probe)
            tally = Tally.read(status, output)
            reports = [ast.literal_eval(path.read_text()) for path in Path(probe).glob("*.seen")]
        if not tally.succeeded:
            print(f"before any change, {name or 'the command'} fails:\n{output[-600:]}", file=sys.stderr)
        if tally.succeeded or tally.passed:
            found["suites"][name] = suite = {"tally": tally, "seconds": time.monotonic() - started, "lines": {}}
            for report in (report for report in reports if report["lines"]):
                found.update(python=report["python"], doctests=found["doctests"] or report["doctests"])
                found["folders"] = sorted({*found["folders"], *report["folders"]})
                for path, lines in report["lines"].items():
                    suite["lines"].setdefault(path, []).extend(lines)
    if not found["suites"]:
        sys.exit("no test passes before any change" if names or not patterns else "no file of the copy matches --files")
    if all(is_test(path) for suite in found["suites"].values() for path in suite["lines"]):
        sys.exit("no code of the copy was seen to run: do the tests reset PYTHONPATH, or have their own tracer?")
    cache.parent.mkdir(parents=True, exist_ok=True)
    (draft := cache.with_suffix(f".{os.getpid()}")).write_text(json.dumps(found))
    draft.replace(cache)
    return found
