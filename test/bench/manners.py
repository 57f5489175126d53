"""What ropewalk costs around its answers: while it indexes, is cancelled, idles and starts."""

from __future__ import annotations

import contextlib
import itertools
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from harness.daemon import RpcError, position_at, ropewalk_command, write_message

from .engines import Engine, start
from .sample import EXPR, ITERABLES, copy_project, place, typed_buffers

TYPING_PAUSE = 0.15
IDLE_SECONDS = 10
SHRINKING_SECONDS = 90  # V8 shrinks its heap once, up to a minute after the last work


def milliseconds(work: Callable[..., object], *args: object) -> float:
    began = time.perf_counter()
    work(*args)
    return (time.perf_counter() - began) * 1000


def completions(engine: Engine, root: Path) -> float:
    times = []
    for buffer in itertools.islice(itertools.cycle(typed_buffers(root / EXPR)), 15):
        time.sleep(TYPING_PAUSE)
        times.append(milliseconds(engine.complete, *buffer))
    return median(times)


def cancel_delay(engine: Engine, root: Path, name: str) -> float:
    """From the cancel of a long preview, sent while that is at work, to the reply."""
    path, text, offset = place(root / "sympy/core/basic.py", rf"def ({name})\(")
    dialog = engine.start_dialog("rename", {"new_name": "other"}, path=str(path), position=position_at(text, offset))
    message = {"method": "$/cancelRequest", "params": {"id": engine._next_id + 1}}
    sent = []
    timer = threading.Timer(
        0.1, lambda: (sent.append(time.perf_counter()), write_message(engine.process.stdin, message))
    )
    timer.start()
    with contextlib.suppress(RpcError):
        engine.call("dialog/preview", dialogId=dialog)
    answered = time.perf_counter()
    timer.join()
    if answered < sent[0]:
        raise SystemExit(f"the preview for {name} ended before its cancel was sent")
    return (answered - sent[0]) * 1000


def report_manners(checkout: str, copies: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve()
        copy_project(root, copies)
        began = time.perf_counter()
        with start("ropewalk", root, checkout) as engine:
            engine.rename(*place(root / ITERABLES, r"def (rotate_left)\("))
            # The indexer starts at the first pause.
            time.sleep(0.5)
            meanwhile = completions(engine, root)
            engine.settle()
            seconds = time.perf_counter() - began
            print(f"indexing     {seconds:.1f} s, on {engine.ticks() / 100 / seconds:.1f} cores")
            print(f"complete     {meanwhile:.1f} ms while indexing, {completions(engine, root):.1f} ms afterwards")
            print(f"memory       {engine.peak_megabytes():.0f} MB")
            delays = [cancel_delay(engine, root, name) for name in ("subs", "atoms", "xreplace", "doit", "rewrite")]
            print(f"cancel       {median(delays):.1f} ms, and {max(delays):.1f} ms at worst")
            time.sleep(SHRINKING_SECONDS)
            before = engine.ticks()
            time.sleep(IDLE_SECONDS)
            print(f"idle         {(engine.ticks() - before) * 10} ms of processor time in {IDLE_SECONDS} s")
    ours, bare = (
        median(milliseconds(subprocess.check_output, command) for _ in range(21))
        for command in ([*ropewalk_command(checkout), "--version"], ["node", "-e", "0"])
    )
    print(f"--version    {ours:.0f} ms, and {bare:.0f} ms for `node -e 0`")
