"""Tells how CPython reads each source in a JSON list on stdin: its first error, or an outline of its tree."""

from __future__ import annotations

import ast
import json
import sys
import warnings


def detail(node: ast.AST) -> str:
    if isinstance(node, ast.Name):
        return f"{node.id} {type(node.ctx).__name__.lower()}"
    if isinstance(node, (ast.Attribute, ast.Subscript, ast.Starred, ast.List, ast.Tuple)):
        return type(node.ctx).__name__.lower()
    if isinstance(node, (ast.BinOp, ast.BoolOp, ast.UnaryOp, ast.AugAssign)):
        return type(node.op).__name__
    if isinstance(node, ast.Compare):
        return " ".join(type(op).__name__ for op in node.ops)
    if isinstance(node, ast.Constant):
        return type(node.value).__name__
    if isinstance(node, (ast.If, ast.For, ast.AsyncFor, ast.While)):
        return f"{len(node.body)} {len(node.orelse)}"
    if isinstance(node, (ast.Try, ast.TryStar)):
        return f"{len(node.body)} {len(node.handlers)} {len(node.orelse)} {len(node.finalbody)}"
    if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)):
        return f"{len(node.args.posonlyargs)} {len(node.args.args)} {len(node.args.kwonlyargs)}"
    if isinstance(node, ast.Slice):
        return " ".join(str(int(part is not None)) for part in (node.lower, node.upper, node.step))
    return str(node.level) if isinstance(node, ast.ImportFrom) else ""


def outline(source: str) -> list[str]:
    """Each statement, expression and pattern, with its extent in UTF-8 bytes. The pieces of f-strings are left out."""
    starts = [0]
    for line in source.encode().split(b"\n"):
        starts.append(starts[-1] + len(line) + 1)
    nodes = list(ast.walk(ast.parse(source)))
    pieces = {id(piece) for node in nodes if isinstance(node, ast.JoinedStr) for piece in node.values}
    pieces |= {id(node.format_spec) for node in nodes if isinstance(node, ast.FormattedValue)}
    rows = []
    for node in nodes:
        if isinstance(node, (ast.stmt, ast.expr, ast.pattern)) and id(node) not in pieces:
            start = starts[node.lineno - 1] + node.col_offset
            end = starts[(node.end_lineno or 0) - 1] + (node.end_col_offset or 0)
            rows.append(f"{type(node).__name__} {start} {end} {detail(node)}")
    return rows


def verdict(source: str) -> dict[str, object]:
    found: dict[str, object] = {}
    try:
        found["nodes"] = outline(source)
        compile(source, "sample.py", "exec", dont_inherit=True)
    except SyntaxError as error:
        found["error"] = error.msg
    return found


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    json.dump([verdict(source) for source in json.loads(sys.stdin.buffer.read())], sys.stdout)
