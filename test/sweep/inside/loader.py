"""Compiles and imports each FOLDER:MODULE:PATH. Each module but the tests gets its own process, so that cycles show."""

import importlib
import os
import sys


def attempt(path, verb, action, subject):
    try:
        action(subject)
    except BaseException as error:
        sys.excepthook(*sys.exc_info())
        print(f"\nCANNOT\t{path}\tdoes not {verb}: {type(error).__name__}: {error!s:.300}", flush=True)
        return False
    return True


def compile_file(path):
    with open(path, "rb") as file:
        compile(file.read(), path, "exec")


def load(path, name):
    return attempt(path, "import", importlib.import_module, name)


if "DJANGO_SETTINGS_MODULE" in os.environ:
    attempt("(Django)", "set up", lambda name: importlib.import_module(name).setup(), "django")
for folder, name, path in (each.split(":", 2) for each in sys.argv[1:]):
    sys.path.insert(0, os.path.abspath(folder))
    if attempt(path, "compile", compile_file, path) and name:
        if ".test" in "." + name:
            load(path, name)
        elif load(path, name.partition(".")[0]) and name not in sys.modules:
            os.wait() if os.fork() else os._exit(not load(path, name))
