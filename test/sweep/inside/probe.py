"""Records the lines that run. Every Python process of a baseline run imports it at start-up, as sitecustomize."""

import atexit
import os
import sys
import threading

root, lines, tracers = os.environ["SWEEP_ROOT"] + os.sep, {}, {}


def tracer_for(name):
    if name.startswith("<") or not os.path.abspath(name).startswith(root):
        return None
    add = lines.setdefault(os.path.abspath(name)[len(root) :], set()).add

    def on_line(frame, event, arg):
        add(frame.f_lineno)
        return on_line

    return on_line


def on_call(frame, event, arg):
    name = frame.f_code.co_filename
    if name not in tracers:
        tracers[name] = tracer_for(name)
    return tracers[name]


@atexit.register
def report():
    sys.settrace(None)
    folders = [os.path.abspath(each) + os.sep for each in sys.path]
    with open(os.path.join(os.path.dirname(__file__), f"{os.getpid()}.seen"), "w") as out:
        out.write(
            ascii(
                {
                    "python": sys.executable,
                    "folders": [each[len(root) :] for each in folders if each.startswith(root)],
                    "doctests": any(name.startswith("<doctest") for name in tracers),
                    "lines": {name: sorted(filter(None, seen)) for name, seen in lines.items()},
                }
            )
        )


threading.settrace(on_call)
sys.settrace(on_call)
