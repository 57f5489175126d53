"""The tables that end a sweep."""

from __future__ import annotations

import collections
import statistics

from .trial import OUTCOMES, Trial


def row(label: str, trials: list[Trial]) -> str:
    counts = collections.Counter(trial.outcome for trial in trials)
    cells = [*(counts[each] or "." for each in OUTCOMES), f"{statistics.median(each.seconds for each in trials):.3f}"]
    return f"{label:22}" + "".join(f"{cell:>9}" for cell in cells)


def report(trials: list[Trial]) -> collections.Counter[str]:
    counts = collections.Counter(trial.outcome for trial in trials)
    for column in ("kind", "project"):
        groups = collections.defaultdict(list)
        for trial in trials:
            groups[getattr(trial, column)].append(trial)
        print(f"{column:22}" + "".join(f"{each:>9}" for each in (*OUTCOMES, "median s")))
        print(*(row(label, group) for label, group in groups.items()), sep="\n")
    rest = ", ".join(f"{counts[each]} {each}" for each in OUTCOMES[1:])
    print(f"{len(trials)} trials: {counts['done']} done ({100 * counts['done'] // max(len(trials), 1)}%), {rest}")
    return counts
