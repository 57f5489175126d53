"""One trial: ask for a refactoring, judge what it did, and undo it."""

from __future__ import annotations

import difflib
import os
import re
import time
from dataclasses import dataclass, field

from harness.daemon import Daemon, RpcError

from .project import Failure, Lines, Project
from .recipes import Files
from .survey import Target

OUTCOMES = ("done", "no-op", "refused", "warned", "broke", "crashed", "bad-undo")
FATAL = ("broke", "crashed", "bad-undo")


@dataclass
class Trial:
    project: str
    kind: str
    place: str
    values: dict[str, str]
    outcome: str = "done"
    why: str = ""
    warnings: list[dict] = field(default_factory=list)
    diff: str = ""
    output: str = ""
    seconds: float = 0


def open_project(project: Project, daemon: Daemon) -> None:
    prefs = {"python": project.python, "python_path": list(map(str, project.recipe.libraries))}
    daemon.call("project/open", root=str(project.root), prefs=prefs)


def diff_of(before: Files, after: Files) -> str:
    """One file gone and one new are shown as a move."""
    gone, added = before.keys() - after.keys(), after.keys() - before.keys()
    is_move = len(gone) == len(added) == 1
    pairs = [(name, name) for name in before.keys() & after.keys() if before[name] != after[name]]
    pairs += zip(gone, added) if is_move else [(name, name) for name in gone | added]
    lines: list[str] = []
    for old, new in sorted(pairs):
        texts = (text.decode(errors="replace").splitlines() for text in (before.get(old, b""), after.get(new, b"")))
        lines += [f"--- {old}", f"+++ {new}", *list(difflib.unified_diff(*texts, lineterm=""))[2:]]
    return "\n".join(lines)


def lines_to_test(project: Project, target: Target, after: Files, users: list[str]) -> Lines:
    lines = set(target.lines)
    for path in project.loaded:
        if path not in users and after.get(path) == project.original[path]:
            continue
        old, new = project.original[path].splitlines(), after.get(path, b"").splitlines()
        if path in users:
            lines.update((path, number) for number, row in enumerate(old, 1) if mentions(row, target.name))
        if old != new:
            for tag, start, end, _, _ in difflib.SequenceMatcher(None, old, new).get_opcodes():
                if tag != "equal":
                    lines.update((path, number) for number in range(start, end + 2))
    return lines


def mentions(text: bytes, name: str | None) -> bool:
    return bool(name and name.encode() in text and re.search(rb"\b%s\b" % name.encode(), text))


def judge(project: Project, target: Target, after: Files) -> Failure | None:
    code = [path for path in after if path.endswith((".py", ".pyi"))]
    changed = [path for path in code if after[path] != project.original.get(path)]
    users = [path for path in code if mentions(project.original.get(path, b""), target.name)]
    return project.load_failure([*{*changed, *users}]) or project.test_failure(
        lines_to_test(project, target, after, users)
    )


def attempt(project: Project, daemon: Daemon, name: str, kind: str, target: Target) -> Trial:
    trial, started = Trial(name, kind, target.place, target.values), time.monotonic()
    try:
        answer = daemon.perform(
            target.command, target.values, path=target.path, position=target.position, end=target.end
        )
        trial.warnings = answer.get("warnings", [])
    except RpcError as error:
        trial.outcome, trial.why = "refused" if error.is_refusal else "crashed", str(error)
        if where := (error.data or {}).get("location"):
            trial.why += f" at {os.path.relpath(where['path'], project.root)}:{where['line']}"
    trial.seconds = time.monotonic() - started
    after = project.snapshot()
    trial.diff = diff_of(project.original, after)
    if after == project.original:
        trial.outcome = "no-op" if trial.outcome == "done" else trial.outcome
    elif trial.outcome == "refused":
        trial.outcome, trial.why = "broke", "refused, but changed files"
    elif trial.outcome == "done":
        new_names = re.findall(r"(?i)\w*swept\w*", " ".join(target.values.values()))
        written = [path.encode() + b" " + text for path, text in after.items() if text != project.original.get(path)]
        if failure := judge(project, target, after):
            trial.why, trial.output = failure
            is_warned = any(warning.get("location") for warning in trial.warnings)
            trial.outcome = "warned" if is_warned and "does not compile" not in trial.why else "broke"
        elif new_names and not any(mentions(text, each) for text in written for each in new_names):
            trial.outcome, trial.why = "no-op", "the new name is nowhere"
        project.restore(after)  # takes away what the tests wrote
        try:
            daemon.call("history/undo")
            left = "undo did not bring back every byte" if project.snapshot() != project.original else None
        except RpcError as error:
            left = f"undo failed: {error}"
        if left and trial.outcome == "broke":
            trial.why += f"; and {left}"
        elif left:
            trial.outcome, trial.why = "bad-undo", left
    if project.restore(project.original) or trial.outcome == "crashed":
        daemon.close_project()
        open_project(project, daemon)
    return trial
