"""Imports the libraries that its arguments name, then runs each Python command that it is sent in a fork of itself.

A request is a line of JSON. The answers are the process id, then the exit status, a line each.
"""

import atexit
import gc
import importlib
import json
import os
import resource
import runpy
import sys


def enter(request):
    os.setsid()
    os.chdir(request["folder"])
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    log = os.open(request["log"], os.O_WRONLY | os.O_APPEND)
    os.dup2(log, 1)
    os.dup2(log, 2)
    for name, most in request["limits"].items():
        resource.setrlimit(getattr(resource, name), (most, most))
    os.environ.update(request["environment"])
    sys.dont_write_bytecode = bool(os.environ["PYTHONDONTWRITEBYTECODE"])
    sys.path[:1] = os.environ["PYTHONPATH"].split(os.pathsep)
    if request["is_traced"]:
        sys.modules.pop("sitecustomize", None)
        importlib.import_module("sitecustomize")


def run(arguments):
    try:
        if arguments[0] == "-m":
            sys.argv = arguments[1:]
            runpy.run_module(arguments[1], run_name="__main__", alter_sys=True)
        else:
            sys.argv = arguments
            runpy.run_path(arguments[0], run_name="__main__")
    except SystemExit as end:
        return int(bool(end.code))
    except BaseException:
        sys.excepthook(*sys.exc_info())
        return 1
    return 0


for library in sys.argv[1:]:
    importlib.import_module(library)
gc.freeze()
for line in sys.stdin:
    if not (child := os.fork()):
        request = json.loads(line)
        enter(request)
        status = run(request["arguments"])
        atexit._run_exitfuncs()
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    print(child, flush=True)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
