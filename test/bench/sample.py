"""The project that is timed, and places in it."""

from __future__ import annotations

import importlib.util
import re
import sys
from pathlib import Path

ITERABLES, EXPR = "sympy/utilities/iterables.py", "sympy/core/expr.py"


def copy_project(root: Path, copies: int) -> None:
    spec = importlib.util.find_spec("sympy")
    if spec is None or spec.origin is None:
        sys.exit("sympy is not installed: pip install -r test/harness/requirements.txt")
    source = Path(spec.origin).parent
    (root / "pyproject.toml").write_text('[project]\nname = "sample"\nversion = "0"\n')
    for name in ["sympy", *(f"sympy{n}" for n in range(1, copies))]:
        for path in source.rglob("*.py"):
            target = root / name / path.relative_to(source)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(re.sub(rb"\bsympy\b", name.encode(), path.read_bytes()))


def place(path: Path, pattern: str) -> tuple[Path, str, int]:
    text = path.read_text("utf-8")
    return path, text, re.search(pattern, text).start(1) + 1


def typed_buffers(path: Path) -> list[tuple[Path, str, int]]:
    text = path.read_text("utf-8")
    cuts = [match.start() for match in re.finditer(r"(?m)^        return .*\bself\b", text)][:45:5]
    typed = "        self."
    return [(path, f"{text[:cut]}{typed}\n{text[cut:]}", cut + len(typed)) for cut in cuts]
