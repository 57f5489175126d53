"""Records the types that the project's functions are given, and give back."""

from __future__ import annotations

import os
import sys
import threading
from types import CodeType, FrameType
from typing import Iterable, Tuple

from .channel import Channel
from .describe import Description, describe

Arguments = Tuple[Tuple[str, Description], ...]

# A function is left alone once it has shown so many facts, or nothing new for so many calls and yields.
MAX_FACTS = 64
MAX_REPEATS = 1000

CO_OPTIMIZED, CO_VARARGS, CO_VARKEYWORDS, CO_GENERATOR = 0x1, 0x4, 0x8, 0x20
# Their numbers from Python 3.8 to 3.11, the versions that have no `sys.monitoring`.
RETURN_VALUE, YIELD_VALUE, RESUME = 83, 86, 151
# Before 3.10, Python aborts if the stack goes on growing after a RecursionError was caught.
MUST_PASS = (RecursionError,) if sys.version_info < (3, 10) else ()


class Watched:
    """What one function has shown so far."""

    def __init__(self, code: CodeType, path: str) -> None:
        count = code.co_argcount + code.co_kwonlyargcount
        count += bool(code.co_flags & CO_VARARGS) + bool(code.co_flags & CO_VARKEYWORDS)
        self.code = code
        self.path = path
        self.parameters = code.co_varnames[:count]
        self.facts: set[object] = set()
        self.repeats = 0
        self.running: dict[int, Arguments] = {}


class Tracer:
    def __init__(self, channel: Channel, paths: Iterable[str]) -> None:
        self._channel = channel
        self._paths = {os.path.realpath(path): path for path in paths}
        self._files: dict[str, str | None] = {}
        # By identity, since equal code in two files is two functions. Each entry keeps its code alive.
        self._watched: dict[int, Watched] = {}

    def start(self) -> None:
        if sys.version_info >= (3, 12):
            monitoring = sys.monitoring
            # The other numbers are those of debuggers, coverage tools and profilers.
            tool = next((each for each in (4, 3) if monitoring.get_tool(each) is None), None)
            if tool is None:
                return
            events = monitoring.events

            def on_start(code: CodeType, _offset: int) -> object:
                return None if self._enter(sys._getframe(1)) else monitoring.DISABLE

            def on_return(code: CodeType, _offset: int, value: object) -> object:
                return None if self._leave(sys._getframe(1), "result", value) else monitoring.DISABLE

            def on_yield(code: CodeType, _offset: int, value: object) -> object:
                return None if self._leave(sys._getframe(1), "yields", value) else monitoring.DISABLE

            monitoring.use_tool_id(tool, "ropewalk")
            monitoring.register_callback(tool, events.PY_START, on_start)
            monitoring.register_callback(tool, events.PY_RETURN, on_return)
            monitoring.register_callback(tool, events.PY_YIELD, on_yield)
            monitoring.set_events(tool, events.PY_START | events.PY_RETURN | events.PY_YIELD)
        else:
            threading.setprofile(self._profile)
            sys.setprofile(self._profile)

    def _profile(self, frame: FrameType, event: str, value: object) -> None:
        """A profiler is also told of a call when a generator resumes, and of a return when it yields or raises."""
        if (event != "call" and event != "return") or self._files.get(frame.f_code.co_filename, "") is None:
            return
        code, at = frame.f_code.co_code, frame.f_lasti
        if event == "call":
            if at < 0 or (code[at] == RESUME and code[at + 1] == 0):
                self._enter(frame)
        elif code[at] == RETURN_VALUE:
            self._leave(frame, "result", value)
        elif code[at] == YIELD_VALUE and value is not None:
            self._leave(frame, "yields", value)

    def _enter(self, frame: FrameType) -> bool:
        """False if this function is of no more interest."""
        try:
            watched = self._watch(frame.f_code)
            if watched is None:
                return False
            values = frame.f_locals
            arguments = tuple((name, describe(values[name])) for name in watched.parameters if name in values)
            watched.running[id(frame)] = arguments
            self._note(watched, arguments)
        except Exception as error:
            # Near the recursion limit, or another thread changed a container. The program must not see it.
            if isinstance(error, MUST_PASS):
                raise
        return True

    def _leave(self, frame: FrameType, role: str, value: object) -> bool:
        try:
            watched = self._watch(frame.f_code)
            if watched is None:
                return False
            if role == "yields" and not frame.f_code.co_flags & CO_GENERATOR:
                return False
            arguments = watched.running.pop(id(frame), None) if role == "result" else watched.running.get(id(frame))
            if arguments is not None:
                self._note(watched, arguments, **{role: describe(value)})
        except Exception as error:
            if isinstance(error, MUST_PASS):
                raise
        return True

    def _watch(self, code: CodeType) -> Watched | None:
        watched = self._watched.get(id(code))
        if watched is None:
            name = code.co_filename
            if name not in self._files:
                self._files[name] = self._paths.get(name) or self._paths.get(os.path.realpath(name))
            path = self._files[name]
            if path is None or code.co_name.startswith("<") or not code.co_flags & CO_OPTIMIZED:
                return None
            watched = self._watched[id(code)] = Watched(code, path)
        return watched if watched.repeats < MAX_REPEATS and len(watched.facts) < MAX_FACTS else None

    def _note(self, watched: Watched, arguments: Arguments, **outcome: Description) -> None:
        fact = (arguments, *outcome.items())
        if fact in watched.facts:
            watched.repeats += 1
            return
        code = watched.code
        self._channel.send(
            "call", path=watched.path, line=code.co_firstlineno, name=code.co_name, arguments=arguments, **outcome
        )
        watched.facts.add(fact)
        watched.repeats = 0
