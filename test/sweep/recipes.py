"""The projects that a sweep knows: where their files come from, and how their tests are run."""

from __future__ import annotations

import importlib.util
import shlex
import sys
import sysconfig
from dataclasses import dataclass, field
from pathlib import Path

Files = dict[str, bytes]

INSIDE = Path(__file__).with_name("inside")  # programs that run under the project's interpreter
NETWORKX_TESTS = {  # quick ones, by folder
    "": "convert relabel",
    "algorithms": "chordal clique core dag dominance euler lowest_common_ancestors matching planarity simple_paths",
    "algorithms/coloring": "coloring",
    "algorithms/components": "biconnected strongly_connected",
    "algorithms/isomorphism": "temporalisomorphvf2 vf2userfunc",
    "algorithms/operators": "binary",
    "algorithms/shortest_paths": "astar unweighted weighted",
    "algorithms/traversal": "bfs dfs",
    "classes": "coreviews digraph function graphviews reportviews",
    "generators": "line",
    "readwrite": "edgelist gexf gml pajek",
    "utils": "config heaps mapped_queue unionfind",
}


@dataclass
class Recipe:
    copies: dict[str, Path]  # where in the project, and from where
    command: str
    test_files: list[str]  # patterns; the files that a trial needs are added to the command
    written: Files = field(default_factory=dict)
    environment: dict[str, str] = field(default_factory=dict)


def folder_recipe(folder: Path, command: str, test_files: list[str]) -> Recipe:
    if not folder.is_dir():
        sys.exit(f"{folder} is not a folder")
    return Recipe({folder.resolve().name if (folder / "__init__.py").exists() else "": folder}, command, test_files)


def named_recipe(name: str) -> Recipe:
    if name == "networkx":
        if not (spec := importlib.util.find_spec(name)):
            sys.exit("networkx is not installed for this interpreter")
        files = [
            str(Path(name, at, f"tests/test_{each}.py"))
            for at, names in NETWORKX_TESTS.items()
            for each in names.split()
        ]
        command = shlex.join(
            [sys.executable, *["-m", "pytest", "-q", "--tb=short", "--assert=plain", "-p", "no:cacheprovider"]]
        )
        return Recipe(
            {name: Path(spec.origin).parent}, command, files, environment={"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        )
    library = Path(sysconfig.get_path("stdlib"))
    code = [*library.glob(name), *library.glob(f"{name}.py")]
    tests = [*library.glob(f"test/test_{name}"), *library.glob(f"test/test_{name}[._]*")]
    if not code or not tests:
        sys.exit(f"{name} is neither networkx nor a module of the standard library with its tests installed")
    return Recipe(
        {path.relative_to(library).as_posix(): path for path in code + tests},
        shlex.join([sys.executable, str(INSIDE / "stdlib_runner.py"), name]),
        ["test/**/test*.py"],
        {"test/__init__.py": b"import pkgutil\n\n__path__ = pkgutil.extend_path(__path__, __name__)\n"},
    )
