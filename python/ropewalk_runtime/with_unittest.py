"""Runs tests with unittest, and reports each as it ends."""

from __future__ import annotations

import importlib
import os
import sys
import traceback
import unittest
from types import TracebackType
from typing import Tuple, Type, Union

from .channel import Channel, Job

Raised = Union[Tuple[Type[BaseException], BaseException, TracebackType], Tuple[None, None, None]]


def report_failure(channel: Channel, name: str, error: BaseException | None, path: str | None) -> None:
    frames = traceback.extract_tb(error.__traceback__) if error else []
    places: list[tuple[str, int | None]] = [(os.path.abspath(frame.filename), frame.lineno) for frame in frames]
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno))
    message = "".join(traceback.format_exception_only(type(error), error)) if error else "Unexpected success"
    channel.send("test", name=name, outcome="failed", message=message.strip(), path=path, places=places)


class Reporter(unittest.TextTestResult):
    channel: Channel

    def _report(self, test: unittest.TestCase, outcome: str) -> None:
        self.channel.send("test", name=test.id(), outcome=outcome, path=file_of(test))

    def addSuccess(self, test: unittest.TestCase) -> None:
        super().addSuccess(test)
        self._report(test, "passed")

    def addSkip(self, test: unittest.TestCase, reason: str) -> None:
        super().addSkip(test, reason)
        self._report(test, "skipped")

    def addExpectedFailure(self, test: unittest.TestCase, err: Raised) -> None:
        super().addExpectedFailure(test, err)
        self._report(test, "skipped")

    def addFailure(self, test: unittest.TestCase, err: Raised) -> None:
        super().addFailure(test, err)
        report_failure(self.channel, test.id(), err[1], file_of(test))

    def addError(self, test: unittest.TestCase, err: Raised) -> None:
        super().addError(test, err)
        report_failure(self.channel, test.id(), err[1], file_of(test))

    def addUnexpectedSuccess(self, test: unittest.TestCase) -> None:
        super().addUnexpectedSuccess(test)
        report_failure(self.channel, test.id(), None, file_of(test))

    def addSubTest(self, test: unittest.TestCase, subtest: unittest.TestCase, err: Raised | None) -> None:
        super().addSubTest(test, subtest, err)
        if err is not None:
            report_failure(self.channel, subtest.id(), err[1], file_of(test))


def file_of(test: unittest.TestCase) -> str | None:
    path: str | None = getattr(sys.modules.get(type(test).__module__), "__file__", None)
    return path


def load(path: str, folder: str, name: str) -> unittest.TestSuite:
    if folder not in sys.path:
        sys.path.insert(0, folder)
    module = importlib.import_module(name)
    if os.path.realpath(module.__file__ or "") != os.path.realpath(path):
        # Test folders that are no packages may each hold a module of one name.
        del sys.modules[name]
        sys.path.insert(0, folder)
        module = importlib.import_module(name)
    return unittest.defaultTestLoader.loadTestsFromModule(module)


def run_unittest(job: Job, channel: Channel) -> None:
    suite = unittest.TestSuite()
    for path, folder, name in job["testModules"]:
        try:
            suite.addTest(load(path, folder, name))
        except unittest.SkipTest:
            channel.send("test", name=name, outcome="skipped")
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            report_failure(channel, name, error, path)
    channel.send("collected", total=suite.countTestCases())
    Reporter.channel = channel
    unittest.TextTestRunner(resultclass=Reporter).run(suite)  # type: ignore[arg-type]
    channel.send("finished")
