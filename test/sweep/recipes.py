"""The projects that a sweep knows: where their files come from, and how their tests are run."""

from __future__ import annotations

import importlib.util
import shlex
import sys
import sysconfig
from dataclasses import dataclass, field
from pathlib import Path

from .downloads import environment, source_package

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


PYTEST = "-m pytest -q --tb=short --assert=plain -p no:cacheprovider"
NO_PLUGINS = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
WITH_PYTEST = ["pytest==9.2.0"]


@dataclass
class Recipe:
    copies: dict[str, Path]  # where in the project, and from where
    command: str
    test_files: list[str]  # patterns; the files that a trial needs are added to the command
    written: Files = field(default_factory=dict)
    environment: dict[str, str] = field(default_factory=dict)
    python: str = sys.executable
    libraries: list[Path] = field(default_factory=list)  # where the engine finds what the project imports
    preload: list[str] = field(default_factory=list)  # libraries to import once; the command must start with `python`

    def test_command(self, names: list[str]) -> str:
        return f"{self.command} {shlex.join(filter(None, names))}"


@dataclass
class Package:
    """A source package on PyPI."""

    version: str
    test_files: list[str]
    requirements: list[str] = field(default_factory=lambda: WITH_PYTEST)
    arguments: str = PYTEST
    preload: list[str] = field(default_factory=lambda: ["pytest"])
    environment: dict[str, str] = field(default_factory=lambda: NO_PLUGINS)


PACKAGES = {
    "h11": Package("0.16.0", ["h11/tests/test_[c-z]*.py"]),  # the one left out serves HTTP on a socket
    "asyncstdlib": Package("3.14.0", ["unittests/test_*.py"], [*WITH_PYTEST, "typing_extensions==4.15.0"]),
    "click": Package("8.5.1", ["tests/test_*.py", "tests/test_*/test_*.py"]),
    "marshmallow": Package("4.4.0", ["tests/test_*.py"], [*WITH_PYTEST, "simplejson==4.3.0", "tzdata==2025.2"]),
    "django-filter": Package(
        "26.2",
        ["tests/**/test_*.py"],
        ["django==5.2.20", "djangorestframework==3.18.3", "pytz==2025.2"],
        shlex.quote(str(INSIDE / "django_runner.py")),
        ["django.core.management.commands.test", "django.db.migrations", "django.test.runner", "django.views.generic"],
        {"DJANGO_SETTINGS_MODULE": "tests.settings"},
    ),
}


def folder_recipe(folder: Path, command: str, test_files: list[str]) -> Recipe:
    if not folder.is_dir():
        sys.exit(f"{folder} is not a folder")
    return Recipe({folder.resolve().name if (folder / "__init__.py").exists() else "": folder}, command, test_files)


def named_recipe(name: str) -> Recipe:
    if name in PACKAGES:
        return package_recipe(name, PACKAGES[name])
    return networkx_recipe() if name == "networkx" else stdlib_recipe(name)


def package_recipe(name: str, package: Package) -> Recipe:
    home = environment(package.requirements)
    python = str(home / "bin/python")
    return Recipe(
        {"": source_package(name, package.version)},
        f"{shlex.quote(python)} {package.arguments}",
        package.test_files,
        environment=package.environment,
        python=python,
        libraries=list(home.glob("lib/*/site-packages")),
        preload=package.preload,
    )


def networkx_recipe() -> Recipe:
    if not (spec := importlib.util.find_spec("networkx")):
        sys.exit("networkx is not installed: pip install -r .ci/requirements.txt")
    files = [
        str(Path("networkx", at, f"tests/test_{each}.py"))
        for at, names in NETWORKX_TESTS.items()
        for each in names.split()
    ]
    command = f"{shlex.quote(sys.executable)} {PYTEST}"
    return Recipe({"networkx": Path(spec.origin).parent}, command, files, environment=NO_PLUGINS, preload=["pytest"])


def stdlib_recipe(name: str) -> Recipe:
    library = Path(sysconfig.get_path("stdlib"))
    code = [*library.glob(name), *library.glob(f"{name}.py")]
    tests = [*library.glob(f"test/test_{name}"), *library.glob(f"test/test_{name}[._]*")]
    if not code or not tests:
        sys.exit(f"{name} has no recipe, and is not a module of the standard library with its tests installed")
    return Recipe(
        {path.relative_to(library).as_posix(): path for path in code + tests},
        shlex.join([sys.executable, str(INSIDE / "stdlib_runner.py"), name]),
        ["test/**/test*.py"],
        {"test/__init__.py": b"import pkgutil\n\n__path__ = pkgutil.extend_path(__path__, __name__)\n"},
    )
