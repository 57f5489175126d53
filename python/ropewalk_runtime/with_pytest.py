"""Runs tests with pytest, and reports each as it ends."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING

from .channel import Channel, Job

if TYPE_CHECKING:
    import pytest

# Every test passed, some failed, or there was none. Any other status means that the run itself went wrong.
ORDINARY_ENDS = (0, 1, 5)
PLACE_IN_TEXT = re.compile(r'^(\S.*?):(\d+): in |^E +File "(.*)", line (\d+)', re.MULTILINE)


class Reporter:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._root = self._start = os.getcwd()
        self._outcomes: dict[str, str] = {}

    def pytest_configure(self, config: pytest.Config) -> None:
        self._root = str(getattr(config, "rootpath", self._root))

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self._channel.send("collected", total=len(session.items))

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._fail(report, None)
        elif report.skipped:
            self._channel.send("test", name=report.nodeid, outcome="skipped")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        """A test has a report for its setup, its call and its teardown, and counts once."""
        if self._outcomes.get(report.nodeid) == "failed":
            return
        if report.failed:
            self._fail(report, report.location[1])
        if not report.passed or report.when == "call":
            self._outcomes[report.nodeid] = report.outcome

    def pytest_runtest_logfinish(self, nodeid: str, location: tuple[str, int | None, str]) -> None:
        outcome = self._outcomes.pop(nodeid, "failed")
        if outcome != "failed":
            self._channel.send("test", name=nodeid, outcome=outcome, path=os.path.join(self._root, location[0]))

    def _fail(self, report: pytest.TestReport | pytest.CollectReport, first_line: int | None) -> None:
        path = os.path.join(self._root, report.fspath)
        places: list[tuple[str, int]] = [] if first_line is None else [(path, first_line + 1)]
        entries = getattr(getattr(report.longrepr, "reprtraceback", None), "reprentries", [])
        crash = getattr(report.longrepr, "reprcrash", None)
        for place in [*(getattr(entry, "reprfileloc", None) for entry in entries), crash]:
            if place is not None:
                places.append((os.path.normpath(os.path.join(self._start, place.path)), place.lineno))
        if crash is None:
            # The report of a module that can't be imported is only text.
            for found in PLACE_IN_TEXT.finditer(report.longreprtext):
                places.append(
                    (os.path.normpath(os.path.join(self._start, found[1] or found[3])), int(found[2] or found[4]))
                )
        errors = [line[1:].strip() for line in report.longreprtext.splitlines() if line.startswith("E ")]
        message = crash.message if crash else "\n".join(errors) or report.longreprtext
        self._channel.send("test", name=report.nodeid, outcome="failed", message=message, path=path, places=places)


def run_pytest(job: Job, channel: Channel) -> None:
    import pytest

    paths = [job["path"]] if job["path"] else []
    if pytest.main(["--continue-on-collection-errors", *paths], plugins=[Reporter(channel)]) in ORDINARY_ENDS:
        channel.send("finished")
