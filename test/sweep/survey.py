"""What a project's code says about its names, and which of its functions the tests run."""

from __future__ import annotations

import ast
import collections
import functools
import importlib.util
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from .baseline import is_test
from .project import Lines, Project
from .trees import Definition, Function, names, parameters, statements, walk

PROTOCOL_NAMES = {name for kind in (dict, list, set, str, io.StringIO) for name in dir(kind)}


@dataclass
class Target:
    command: str
    path: str
    position: dict[str, int] | None
    values: dict[str, str] = field(default_factory=dict)
    end: dict[str, int] | None = None
    name: str | None = None  # what other files may call the thing
    lines: Lines = field(default_factory=set)  # what the tests should run

    @property
    def place(self) -> str:
        spots = [f"{spot['line']}.{spot['column']}" for spot in (self.position, self.end) if spot]
        return ":".join([self.path, "-".join(spots)]).rstrip(":")


class Survey:
    """What the whole project says about names."""

    def __init__(self, project: Project):
        self.project, self.modules = project, []
        self.defined: collections.Counter[str] = collections.Counter()
        self.called: set[str] = set()  # from a line that the tests run
        strings = [project.recipe.command.partition(" ")[2]]
        for path, content in project.original.items():
            is_doctest = project.doctests and path.endswith((".md", ".rst", ".txt")) and b">>>" in content
            if is_doctest or path.endswith((".cfg", ".ini", ".toml")):
                strings.append(content.decode("latin-1"))
        self.dotted = {path: project.module(path)[1] for path in sorted(project.original) if path.endswith(".py")}
        for path in self.dotted:
            try:
                with warnings.catch_warnings(record=True):
                    tree = ast.parse(text := importlib.util.decode_source(project.original[path]))
            except (SyntaxError, ValueError):
                continue
            harmless: set[ast.AST] = set()
            for node in ast.walk(tree):
                if isinstance(node, ast.Constant):
                    if isinstance(node.value, str | bytes) and node not in harmless:
                        strings.append(node.value if isinstance(node.value, str) else node.value.decode("latin-1"))
                elif isinstance(node, ast.Expr) and not (
                    project.doctests and ">>>" in str(getattr(node.value, "value", ""))
                ):
                    harmless.add(node.value)
                elif (
                    isinstance(node, ast.Assign | ast.AugAssign)
                    and node in tree.body
                    and "__all__" in names(node, ast.Store)
                ):
                    harmless.update(ast.walk(node))
                elif isinstance(node, Definition):
                    self.defined[node.name] += 1
                elif isinstance(node, ast.Call) and (path, node.lineno) in project.executed:
                    self.called.add(getattr(node.func, "id", None) or getattr(node.func, "attr", ""))
            if (
                path in project.loaded
                and not is_test(path)
                and not re.search(r"^(import|from) (py|unit)test\b", text, re.M)
            ):
                self.modules.append(Module(self, path, text, tree))
        self.quoted = set(re.findall(r"\w+", " ".join(strings)))
        self.paths = {each for each in strings if re.fullmatch(r"\w+(\.\w+)+", each)}  # as mock.patch takes them
        self.stems = tuple(
            {match[1] for each in strings if (match := re.fullmatch(r"(_*[A-Za-z]\w*_)(%s|\{\w*\})?", each))}
        )

    def is_static(self, name: str) -> bool:
        """False if the name may be reached through a string, or by Python itself."""
        return not (name in self.quoted or name.startswith(self.stems) or name.endswith("__"))


class Module:
    def __init__(self, survey: Survey, path: str, text: str, tree: ast.Module):
        self.survey, self.path, self.text, self.tree = survey, path, text, tree
        self.rows, self.file, self.is_static = text.split("\n"), PurePosixPath(path), survey.is_static
        self.dotted = survey.dotted[path]
        imports = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
        self.imports = [node for node in imports if getattr(node, "module", None) != "__future__"]
        self.classes = [node for node in tree.body if isinstance(node, ast.ClassDef)]
        self.functions = [node for node in ast.walk(tree) if isinstance(node, Function) and self.is_fit(node)]
        self.methods = [node for owner in self.classes for node in owner.body if node in self.functions]
        self.outer = [node for node in tree.body if node in self.functions] + self.methods
        self.is_ordinary = bool(self.functions) and not self.file.stem.startswith("__")

    def ran(self, node: ast.AST) -> bool:
        return (self.path, node.lineno) in self.survey.project.executed

    def is_fit(self, function: Function) -> bool:
        body = [node for node in statements(function) if node.lineno > function.lineno]
        return any(map(self.ran, body)) and not {"locals", "vars", "eval", "exec"} & set(names(function, ast.Load))

    def spot(self, line: int, byte: int) -> dict[str, int]:
        return {"line": line, "column": len(self.rows[line - 1].encode()[:byte].decode()) + 1}

    def span(self, node: ast.AST) -> Lines:
        return {(self.path, line) for line in range(node.lineno, node.end_lineno + 1)}

    def at(self, node: ast.AST, command: str, scope: ast.AST, name: str | None = None, /, **values: str) -> Target:
        position = self.spot(node.lineno, node.col_offset)
        if isinstance(node, Definition):
            position["column"] = re.search(r"\b(def|class)\b\s*", self.rows[node.lineno - 1]).end() + 1
        elif isinstance(node, ast.Attribute):
            position = self.spot(node.end_lineno, node.end_col_offset - len(node.attr.encode()))
        return Target(command, self.path, position, values, name=name, lines=self.span(scope))

    def over(self, first: ast.AST, last: ast.AST, command: str, scope: ast.AST, name: str) -> Target:
        start, end = self.spot(first.lineno, first.col_offset), self.spot(last.end_lineno, last.end_col_offset)
        return Target(command, self.path, start, {"name": name}, end, lines=self.span(scope))

    def whole(self, command: str, name: str | None = None, **values: str) -> Target:
        return Target(
            command, self.path, None, values, name=name, lines={(self.path, n + 1) for n in range(len(self.rows))}
        )

    @functools.cached_property
    def globals(self) -> dict[str, ast.AST]:
        """The first definition or assignment of each name, where it is not nested in another statement."""
        found: dict[str, ast.AST] = {}
        for node in self.tree.body:
            if isinstance(node, Definition):
                found.setdefault(node.name, node)
            elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
                found.setdefault(node.targets[0].id, node.targets[0])
        return found

    def live_globals(self) -> Iterator[tuple[str, ast.AST]]:
        read = {
            node.id for each in self.functions for node in walk(each) if isinstance(node, ast.Name) and self.ran(node)
        }
        for name, node in self.globals.items():
            if self.is_static(name) and (name in read or any(each in self.functions for each in ast.walk(node))):
                yield name, node

    def locals(self) -> Iterator[tuple[Function, ast.Name]]:
        for function in self.functions:
            seen = {"_", *(each.arg for each in parameters(function))}
            for node in walk(function):
                if isinstance(node, ast.Global | ast.Nonlocal):
                    seen.update(node.names)
                elif (
                    isinstance(node, ast.Name)
                    and isinstance(node.ctx, ast.Store)
                    and self.ran(node)
                    and node.id not in seen
                ):
                    seen.add(node.id)
                    yield function, node

    def fields(self) -> Iterator[tuple[Function, ast.Attribute]]:
        for method in (each for each in self.methods if each.name == "__init__"):
            stores = [
                node for node in walk(method) if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
            ]
            for node in {node.attr: node for node in reversed(stores) if ast.unparse(node.value) == "self"}.values():
                if self.ran(node) and self.is_own(node.attr):
                    yield method, node

    def is_own(self, member: str) -> bool:
        return self.is_static(member) and member not in PROTOCOL_NAMES

    def is_called(self, function: Function) -> bool:
        """By its own name, and through no decorator, which might count on the order of its parameters."""
        is_plain = all(ast.unparse(each) in ("staticmethod", "classmethod") for each in function.decorator_list)
        return is_plain and self.is_own(function.name) and function.name in self.survey.called
