"""Runs a module or tests for the daemon, in the project's Python (3.8 and later). See docs/runtime.md."""

import sys

if __name__ == "__main__":
    if sys.version_info < (3, 8):  # noqa: UP036
        sys.exit("ropewalk runs programs on Python 3.8 and later, and this is " + sys.version.split()[0])
    _home = __file__[: -len("launch.py")]
    _loaded = set(sys.modules)
    _path, sys.path = sys.path, [_home, *sys.path]
    _no_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    from ropewalk_runtime.main import main

    sys.path, sys.dont_write_bytecode = _path, _no_bytecode
    main(set(sys.modules) - _loaded)
