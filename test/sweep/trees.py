"""Small questions about CPython's syntax trees."""

from __future__ import annotations

import ast
from collections.abc import Iterator

Function = ast.FunctionDef | ast.AsyncFunctionDef
Definition = Function | ast.ClassDef
Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


def walk(node: ast.AST, stop: type = Definition | ast.Lambda) -> Iterator[ast.AST]:
    """The nodes inside, without going into those of type `stop`, or into f-strings, whose positions vary by version."""
    for child in statements(node) if isinstance(node, Definition) else ast.iter_child_nodes(node):
        yield child
        if not isinstance(child, stop | ast.JoinedStr):
            yield from walk(child, stop)


def statements(node: Definition) -> list[ast.stmt]:
    return node.body[ast.get_docstring(node) is not None :]


def names(node: ast.AST, context: type) -> list[str]:
    return [each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, context)]


def parameters(function: Function) -> list[ast.arg]:
    return [each for each in ast.iter_child_nodes(function.args) if isinstance(each, ast.arg)]


def has(node: ast.AST, kind: type) -> bool:
    return isinstance(node, kind) or any(isinstance(each, kind) for each in walk(node))
