"""A copy of a project, and whether it still loads and passes its tests after a change."""

from __future__ import annotations

import os
import re
import shlex
import shutil
from pathlib import Path

from .baseline import Tally, is_test, read_baseline
from .recipes import INSIDE, Files, Recipe
from .runner import Runner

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
        self.runner = Runner(recipe, self.control)
        baseline = read_baseline(recipe, self.original, self.runner)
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
        self.runner.run(shlex.join([*compile_all, *self.loaded]), self.root)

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

    def test(self, names: list[str], root: Path, *, is_fresh: bool) -> tuple[Tally, str]:
        status, output = self.runner.run(self.recipe.test_command(names), root, self.patience, is_fresh=is_fresh)
        return Tally.read(status, output), output

    def load(self, paths: list[str], root: Path) -> dict[str, Failure]:
        """Why each file fails to compile or import. Scripts and stubs are only compiled."""
        arguments = []
        for path in sorted(paths, key=lambda path: (is_test(path), path)):
            folder, name = self.module(path)
            in_package = str(Path(path).with_name("__init__.py")) in self.original
            is_script = path.endswith((".pyi", "__main__.py"))
            is_module = not is_script and (in_package or path in self.loaded or path not in self.original)
            arguments.append(f"{folder}:{name if is_module else ''}:{path}")
        command = shlex.join([self.python, str(INSIDE / "loader.py"), *arguments])
        output = self.runner.run(command, root, self.patience)[1]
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
        """Runs the few test files that reach most of `lines`. A failure must happen again in a new process."""
        names: list[str] = []
        while not names or (lines & self.executed and len(names) < MOST_TEST_FILES):
            names.append(max(self.runs, key=lambda name: (len(lines & self.runs[name]), -self.tallies[name].passed)))
            lines = lines - self.runs[names[-1]]
        succeeded, passed, failed = zip(*(self.tallies[name] for name in names))
        key, traced = frozenset(names), Tally(all(succeeded), sum(passed), sum(failed))
        for is_fresh in (False, True):
            now, output = self.test(names, self.root, is_fresh=is_fresh)
            if key not in self.controls and now.is_worse_than(traced):
                self.controls[key] = self.test(names, self.control, is_fresh=is_fresh)[0]
            if not now.is_worse_than(before := self.controls.get(key, traced)):
                return None
        error = re.search(r"^(?:E +)?([\w.]*(?:Error|Exception)\b.{0,160})", output, re.M)
        summary = f"{now.passed} tests pass, not {before.passed}" if now.passed != before.passed else "the tests fail"
        return summary + (f": {error[1]}" if error else ""), f"{' '.join(names)}\n{output[-3000:]}"
