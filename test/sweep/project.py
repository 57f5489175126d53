"""A copy of a project: learning which lines its tests run, and judging a change to it."""

from __future__ import annotations

import ast
import hashlib
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from .recipes import INSIDE, Files, Recipe

Lines = set[tuple[str, int]]
Failure = tuple[str, str]  # one line, and the output that shows it

IGNORED = {
    "__pycache__",
    ".ropeproject",
    ".git",
    ".hg",
    ".tox",
    ".venv",
    "node_modules",
    ".pytest_cache",
    ".hypothesis",
}
MOST_TEST_FILES = 5  # in one trial
PROBE = (INSIDE / "probe.py").read_text()


def is_test(path: str) -> bool:
    return bool(re.search(r"(^|/)(tests?/|testing/|test_|tests?\.py|conftest\.py)|_tests?\.py", path))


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


class Project:
    """`root` is the copy that gets refactored. `control` never changes: a failure counts only if it passes there."""

    def __init__(self, recipe: Recipe, scratch: Path):
        self.recipe, self.root, self.control = recipe, scratch / "project", scratch / "control"
        for name, source in recipe.copies.items():
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            if source.is_dir():
                ignore = shutil.ignore_patterns("*.pyc", *IGNORED)
                shutil.copytree(source, self.root / name, ignore=ignore, ignore_dangling_symlinks=True)
            else:
                shutil.copy(source, self.root / name)
        self.restore({**self.snapshot(), **recipe.written})
        shutil.copytree(self.root, self.control)
        self.original = self.snapshot()
        baseline = self.baseline()
        self.python: str = baseline["python"]
        self.doctests: bool = baseline["doctests"]
        self.folders = [each for each in baseline["folders"] if f"{each}__init__.py" not in self.original]
        self.tallies = {name: Tally(*suite["tally"]) for name, suite in baseline["suites"].items()}
        self.patience = int(20 + 3 * max(suite["seconds"] for suite in baseline["suites"].values()))
        self.runs: dict[str, Lines] = {
            name: {(path, line) for path, lines in suite["lines"].items() for line in lines if path in self.original}
            for name, suite in baseline["suites"].items()
        }
        self.executed: Lines = set().union(*self.runs.values())
        self.loaded = {path for path, _ in self.executed}
        self.unloadable: dict[str, bool] = {}
        self.controls: dict[frozenset[str], Tally] = {}
        # These .pyc files are checked against a hash of the source, and no others get written, so none is ever stale.
        compile_all = [self.python, "-m", "compileall", "-q", "--invalidation-mode", "checked-hash"]
        self.run(shlex.join([*compile_all, *self.loaded]), self.root)

    def snapshot(self) -> Files:
        files = {}
        for folder, folders, names in os.walk(self.root):
            folders[:] = set(folders) - IGNORED
            for name in names:
                files[f"{folder}/{name}"[len(str(self.root)) + 1 :]] = Path(folder, name).read_bytes()
        return files

    def restore(self, files: Files) -> bool:
        """Says whether anything was different."""
        now = self.snapshot()
        for name in now.keys() - files.keys():
            (self.root / name).unlink()
        for name, content in files.items():
            if now.get(name) != content:
                (self.root / name).parent.mkdir(parents=True, exist_ok=True)
                (self.root / name).write_bytes(content)
        return now != files

    def module(self, path: str) -> tuple[str, str]:
        """The source folder and the dotted name."""
        folder = max((each for each in self.folders if path.startswith(each)), key=len, default="")
        return folder, path[len(folder) : -len(".py")].removesuffix("/__init__").replace("/", ".")

    def run(self, command: str, root: Path, seconds: int = 600, probe: str | None = None) -> tuple[int, str]:
        """`seconds` is processor time, so that a busy machine does not look like an endless loop."""
        folders = [probe, root, root / "src", os.environ.get("PYTHONPATH")]
        environment = {
            **os.environ,
            **self.recipe.environment,
            "PYTHONPATH": os.pathsep.join(map(str, filter(None, folders))),
        }
        environment.update(PYTHONHASHSEED="0", OPENBLAS_NUM_THREADS="1", NO_COLOR="1", SWEEP_ROOT=str(root))
        environment["PYTHONDONTWRITEBYTECODE"] = "1" if root == self.root else ""
        with tempfile.TemporaryFile() as log:
            limited = f"ulimit -t {seconds}; ulimit -c 0; ulimit -v 4000000; {command}"
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            process = subprocess.Popen(
                limited, shell=True, cwd=root, env=environment, start_new_session=True, **streams
            )
            try:
                process.wait(10 * seconds)
            except subprocess.TimeoutExpired:
                pass
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
            log.seek(max(0, log.seek(0, os.SEEK_END) - 1_000_000))
            return process.wait(), log.read().decode(errors="replace")

    def test(self, names: list[str], root: Path, seconds: int, probe: str | None = None) -> tuple[Tally, str]:
        status, output = self.run(f"{self.recipe.command} {shlex.join(filter(None, names))}", root, seconds, probe)
        return Tally.read(status, output), output

    def baseline(self) -> dict:
        """Runs each test file once, traced. Kept between sweeps, while the project and the recipe stay the same."""
        patterns = self.recipe.test_files
        names = sorted({path.relative_to(self.root).as_posix() for each in patterns for path in self.root.glob(each)})
        key = hashlib.sha256(
            repr([PROBE, sys.version, self.recipe.command, names, sorted(self.original.items())]).encode()
        )
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ropewalk-sweep", key.hexdigest()[:20])
        if cache.exists():
            return json.loads(cache.read_text())
        print("running the tests once, to learn which lines they reach", file=sys.stderr)
        found: dict = {"python": sys.executable, "doctests": False, "folders": [], "suites": {}}
        for name in names if patterns else [""]:
            with tempfile.TemporaryDirectory() as probe:
                Path(probe, "sitecustomize.py").write_text(PROBE)
                started = time.monotonic()
                tally, output = self.test([name], self.control, 600, probe)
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
            sys.exit(
                "no test passes before any change" if names or not patterns else "no file of the copy matches --files"
            )
        if all(is_test(path) for suite in found["suites"].values() for path in suite["lines"]):
            sys.exit("no code of the copy was seen to run: do the tests reset PYTHONPATH, or have their own tracer?")
        cache.parent.mkdir(parents=True, exist_ok=True)
        (draft := cache.with_suffix(f".{os.getpid()}")).write_text(json.dumps(found))
        draft.replace(cache)
        return found

    def load(self, paths: list[str], root: Path) -> dict[str, Failure]:
        """Why each file fails to compile or import. Scripts are only compiled."""
        arguments = []
        for path in sorted(paths, key=lambda path: (is_test(path), path)):
            folder, name = self.module(path)
            in_package = str(Path(path).with_name("__init__.py")) in self.original
            is_module = (in_package or path in self.loaded or path not in self.original) and not name.endswith(
                "__main__"
            )
            arguments.append(f"{folder}:{name if is_module else ''}:{path}")
        output = self.run(shlex.join([self.python, str(INSIDE / "loader.py"), *arguments]), root, self.patience)[1]
        parts = re.split(r"\nCANNOT\t(.*?)\t(.*)", output)
        return {
            path: (f"{path} {why}", trace[-3000:]) for trace, path, why in zip(parts[::3], parts[1::3], parts[2::3])
        }

    def load_failure(self, paths: list[str]) -> Failure | None:
        failures = self.load(paths, self.root)
        if unknown := [path for path in failures if path in self.original and path not in self.unloadable]:
            before = self.load(unknown, self.control)
            self.unloadable.update({path: path in before for path in unknown})
        new = [failure for path, failure in failures.items() if not self.unloadable.get(path)]
        return min(new, key=lambda failure: "does not compile" not in failure[0], default=None)

    def test_failure(self, lines: Lines) -> Failure | None:
        """Runs the few test files that reach most of `lines`. A failure must happen twice."""
        names: list[str] = []
        while not names or (lines & self.executed and len(names) < MOST_TEST_FILES):
            names.append(max(self.runs, key=lambda name: (len(lines & self.runs[name]), -self.tallies[name].passed)))
            lines = lines - self.runs[names[-1]]
        succeeded, passed, failed = zip(*(self.tallies[name] for name in names))
        key, traced = frozenset(names), Tally(all(succeeded), sum(passed), sum(failed))
        for _ in range(2):
            now, output = self.test(names, self.root, self.patience)
            if key not in self.controls and now.is_worse_than(traced):
                self.controls[key] = self.test(names, self.control, self.patience)[0]
            if not now.is_worse_than(before := self.controls.get(key, traced)):
                return None
        error = re.search(r"^(?:E +)?([\w.]*(?:Error|Exception)\b.{0,160})", output, re.M)
        summary = f"{now.passed} tests pass, not {before.passed}" if now.passed != before.passed else "the tests fail"
        return summary + (f": {error[1]}" if error else ""), f"{' '.join(names)}\n{output[-3000:]}"
