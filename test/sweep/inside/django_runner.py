"""Django's test command, for the test files that the arguments name."""

import sys

from django.core.management import execute_from_command_line

execute_from_command_line(["django", "test", *(path.removesuffix(".py").replace("/", ".") for path in sys.argv[1:])])
