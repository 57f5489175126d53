"""Runs a file as `python FILE` would, or a module as `python -m` would."""

from __future__ import annotations

import builtins
import runpy
import sys
from importlib.machinery import SourceFileLoader
from types import ModuleType

from .channel import Job


def run_program(job: Job) -> None:
    path = job["path"]
    sys.argv = [path, *job["args"]]
    main = sys.modules["__main__"] = ModuleType("__main__")
    vars(main).update(__builtins__=builtins)
    # From 3.14 on they are worked out when they are asked for, and an empty dict would hide them.
    if sys.version_info < (3, 14):
        vars(main).update(__annotations__={})
    try:
        if job["kind"] == "module":
            # This is what `-m` calls. The public `run_module` takes `__main__` away before `atexit` handlers run.
            vars(runpy)["_run_module_as_main"](job["module"])
        else:
            loader = SourceFileLoader("__main__", path)
            vars(main).update(__file__=path, __cached__=None, __loader__=loader)
            exec(compile(loader.get_data(path), path, "exec", dont_inherit=True), vars(main))
    except SystemExit:
        raise
    except BaseException as error:
        frames = error.__traceback__ and error.__traceback__.tb_next
        sys.excepthook(type(error), error.with_traceback(frames), frames)
        sys.exit(130 if isinstance(error, KeyboardInterrupt) else 1)
