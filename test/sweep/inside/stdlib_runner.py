"""unittest keeps the real library for itself, and the tests get the copy. Slow tests and network tests are skipped."""

import os
import sys

path, name = sys.path[:], sys.argv.pop(1)
sys.path[:] = [each for each in path if each not in ("", os.getcwd())]
import pkgutil  # noqa: E402, F401 (the copy's test/__init__.py needs the real one)
import unittest  # noqa: E402

sys.path[:] = path
for each in [each for each in sys.modules if each.partition(".")[0] == name]:
    del sys.modules[each]
import test.support  # noqa: E402

test.support.use_resources = []
unittest.main(None)
