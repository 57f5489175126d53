"""For each kind of trial, the places that a person might pick, in code that the tests run."""

from __future__ import annotations

import ast
import dataclasses
import hashlib
import itertools
import re
from collections.abc import Callable, Iterator

from .baseline import is_test
from .survey import Module, Survey, Target
from .trees import Comprehension, Definition, has, names, parameters, statements, walk

Fresh = ast.Call | ast.List | ast.Dict | ast.Set | Comprehension
REBINDS_GLOBALS = {"inline_constant", "introduce_parameter", "move_global", "organize_imports", "froms_to_imports"}
KINDS: dict[str, Callable[[Module], Iterator[Target]]] = {}


def lot(*keys: object) -> int:
    return int.from_bytes(hashlib.sha256(repr(keys).encode()).digest()[:8], "big")


def pick(survey: Survey, kind: str, seed: int) -> list[Target]:
    """Each target draws its own lot, so a change in one part of the project does not reshuffle the others."""
    modules = survey.modules
    if kind in REBINDS_GLOBALS:
        modules = [
            module for module in modules if not any(each.startswith(module.dotted + ".") for each in survey.paths)
        ]
    found = {target.place: target for module in modules for target in KINDS[kind](module)}
    return sorted(found.values(), key=lambda target: lot(seed, kind, target.place))


def kind(find: Callable[[Module], Iterator[Target]]) -> Callable[[Module], Iterator[Target]]:
    return KINDS.setdefault(find.__name__, find)


@kind
def rename_local(module: Module) -> Iterator[Target]:
    for function, node in module.locals():
        yield module.at(node, "rename", function, new_name=f"{node.id}_swept")


@kind
def rename_parameter(module: Module) -> Iterator[Target]:
    for function in module.functions:
        for node in parameters(function):
            if node.arg not in ("self", "cls") and module.is_static(node.arg):
                yield module.at(node, "rename", function, node.arg, new_name=f"{node.arg}_swept")


@kind
def rename_global(module: Module) -> Iterator[Target]:
    for name, node in module.live_globals():
        yield module.at(node, "rename", node, name, new_name=f"{name}_swept")


@kind
def rename_member(module: Module) -> Iterator[Target]:
    for method in module.methods:
        if module.is_own(method.name):
            yield module.at(method, "rename", method, method.name, new_name=f"{method.name}_swept")
    for method, node in module.fields():
        yield module.at(node, "rename", method, node.attr, new_name=f"{node.attr}_swept")


@kind
def rename_module(module: Module) -> Iterator[Target]:
    if module.is_ordinary and module.is_static(stem := module.file.stem):
        yield module.whole("rename_current_module", stem, new_name=f"{stem}_swept")


@kind
def extract_variable(module: Module) -> Iterator[Target]:
    """A call, operation or subscript that is part of a statement, outside lambdas and comprehensions."""
    for function in module.functions:
        nodes = list(walk(function, Definition | ast.Lambda | Comprehension))
        whole = {node.value for node in nodes if isinstance(node, ast.Expr | ast.Assign)}
        whole.update(each for node in nodes if isinstance(node, ast.AnnAssign) for each in ast.walk(node.annotation))
        for node in nodes:
            if isinstance(node, ast.Call | ast.BinOp | ast.Compare | ast.BoolOp | ast.Subscript) and node not in whole:
                if module.ran(node) and isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
                    yield module.over(node, node, "extract_variable", function, "swept_value")


@kind
def extract_expression(module: Module) -> Iterator[Target]:
    """The same places, into a method."""
    for target in extract_variable(module):
        yield dataclasses.replace(target, command="extract_method", values={"name": "_swept_part"})


@kind
def extract_method(module: Module) -> Iterator[Target]:
    """One to four whole statements, of two lines or more, that are left only at their end."""

    def jumps(node: ast.AST) -> bool:
        inside = [node, *walk(node, Definition | ast.For | ast.While)]
        return not isinstance(node, ast.For | ast.While) and any(
            isinstance(each, ast.Break | ast.Continue) for each in inside
        )

    for function in module.functions:
        inner = [node for node in walk(function) if not isinstance(node, Definition | ast.expr)]
        for block in [
            statements(function),
            *(getattr(node, part, []) for node in inner for part in ("body", "orelse")),
        ]:
            for index, first in enumerate(block):
                run = block[index : index + 1 + lot(module.path, first.lineno) % 4]
                row = module.rows[first.lineno - 1]
                if (
                    row[: first.col_offset].strip()
                    or row.lstrip().startswith("elif")
                    or run[-1].end_lineno == first.lineno
                ):
                    continue
                middle = run[:-1] if isinstance(run[-1], ast.Return) else run
                stays = ast.Return | ast.Yield | ast.YieldFrom | ast.Global | ast.Nonlocal | Definition
                if all(map(module.ran, run)) and not any(has(node, stays) or jumps(node) for node in middle):
                    yield module.over(first, run[-1], "extract_method", function, "_swept_part")


@kind
def inline_variable(module: Module) -> Iterator[Target]:
    """Assigned once; and read once, or holding a value that makes no call and no new container."""
    for function, node in module.locals():
        for assign in walk(function):
            if (
                isinstance(assign, ast.Assign)
                and assign.targets == [node]
                and names(function, ast.Store).count(node.id) == 1
            ):
                reads = names(function, ast.Load).count(node.id)
                is_container = isinstance(assign.value, ast.List | ast.Dict | ast.Set) and not names(
                    assign.value, ast.Load
                )
                is_simple = not has(assign.value, Fresh)
                if (reads == 1 and not is_container) or (reads and is_simple):
                    yield module.at(node, "inline", function)


@kind
def inline_constant(module: Module) -> Iterator[Target]:
    """A global that is assigned once, to a value that makes no call and no container that can change."""
    for name, node in module.live_globals():
        for assign in module.tree.body:
            if isinstance(assign, ast.Assign) and assign.targets == [node] and not has(assign.value, Fresh):
                if names(module.tree, ast.Store).count(name) == 1:
                    yield module.at(node, "inline", node, name)


@kind
def inline_function(module: Module) -> Iterator[Target]:
    """Short, defined once, called, not recursive, not a generator, and with no return but at its end."""
    for function in module.outer:
        name, body = function.name, statements(function)
        if module.is_called(function) and module.survey.defined[name] == 1:
            is_short = body[-1].end_lineno - body[0].lineno < 15 and not (function.args.vararg or function.args.kwarg)
            leaves = [node for node in walk(function) if isinstance(node, ast.Return | ast.Yield | ast.YieldFrom)]
            if (
                is_short
                and leaves in ([], body[-1:])
                and not re.search(rf"\b{name}\b", "\n".join(map(ast.unparse, body)))
            ):
                yield module.at(function, "inline", function, name)


@kind
def change_signature(module: Module) -> Iterator[Target]:
    """Swaps the first two required parameters, or puts a new one first."""
    for function in module.outer:
        spec, name = function.args, function.name
        if module.is_called(function) and not (spec.posonlyargs or spec.kwonlyargs):
            order, values = [each.arg for each in spec.args], {}
            first = int(function in module.methods and "staticmethod" not in map(ast.unparse, function.decorator_list))
            if len(order) - len(spec.defaults) - first >= 2 and lot(module.path, name) % 3:
                order[first], order[first + 1] = order[first + 1], order[first]
            else:
                order.insert(first, "swept_extra")
                values["values"] = "swept_extra: 0"
            order += [stars + each.arg for stars, each in (("*", spec.vararg), ("**", spec.kwarg)) if each]
            yield module.at(function, "change_signature", function, name, signature=f"({', '.join(order)})", **values)


@kind
def introduce_parameter(module: Module) -> Iterator[Target]:
    """A global of the module that is defined above the function."""
    for function in module.outer:
        seen = {*names(function, ast.Store), *(each.arg for each in parameters(function))}
        for node in walk(function):
            if isinstance(node, ast.Name) and node.id in module.globals and node.id not in seen and module.ran(node):
                seen.add(node.id)
                if module.globals[node.id].end_lineno < function.lineno:
                    yield module.at(node, "introduce_parameter", function, function.name, name="swept_input")


@kind
def move_global(module: Module) -> Iterator[Target]:
    """To a module in the same folder; not a definition that both needs its module and is needed by it."""
    siblings = [each for each in module.survey.modules if each.file.parent == module.file.parent and each.is_ordinary]
    reads = names(module.tree, ast.Load)
    for name, node in module.live_globals():
        homes, needs = [each for each in siblings if name not in each.text], names(node, ast.Load)
        is_tied = reads.count(name) > needs.count(name) and set(needs) & module.globals.keys() - {name}
        if homes and isinstance(node, Definition) and not is_tied:
            yield module.at(
                node, "move", node, name, destination=min(homes, key=lambda each: lot(name, each.path)).dotted
            )


@kind
def move_module(module: Module) -> Iterator[Target]:
    """To another package under the same top-level package."""
    if module.is_ordinary and module.is_static(stem := module.file.stem) and "__file__" not in module.text:
        top, dotted = module.dotted.partition(".")[0], module.survey.dotted
        packages = [name for path, name in dotted.items() if path.endswith("/__init__.py") and not is_test(path)]
        if homes := [
            name for name in packages if name.partition(".")[0] == top and f"{name}.{stem}" not in dotted.values()
        ]:
            yield module.whole("move_current_module", stem, destination=min(homes, key=lambda name: lot(stem, name)))


@kind
def module_to_package(module: Module) -> Iterator[Target]:
    if module.is_ordinary and "__file__" not in module.text:
        yield module.whole("module_to_package", module.file.stem)


@kind
def relatives_to_absolutes(module: Module) -> Iterator[Target]:
    if module.is_ordinary and any(getattr(node, "level", 0) for node in module.imports):
        yield module.whole("relatives_to_absolutes", module.file.stem)


@kind
def organize_imports(module: Module) -> Iterator[Target]:
    """A module with an unused import, or with neighbouring imports out of order."""
    bound = {(alias.asname or alias.name).partition(".")[0] for node in module.imports for alias in node.names} - {"*"}
    pairs = [
        (a, b) for a, b in itertools.pairwise(module.imports) if type(a) is type(b) and b.lineno == a.end_lineno + 1
    ]
    is_unsorted = any(ast.unparse(a) > ast.unparse(b) for a, b in pairs)
    if module.is_ordinary and (is_unsorted or bound - set(names(module.tree, ast.Load))):
        yield module.whole("organize_imports", module.file.stem)


@kind
def froms_to_imports(module: Module) -> Iterator[Target]:
    if module.is_ordinary and any(isinstance(node, ast.ImportFrom) for node in module.imports):
        yield module.whole("froms_to_imports", module.file.stem)


@kind
def introduce_factory(module: Module) -> Iterator[Target]:
    for node in module.classes:
        if node.name in module.survey.called:
            factory = "_make_swept" if node.name.startswith("_") else "make_swept"
            yield module.at(node, "introduce_factory", node, node.name, factory_name=factory)


@kind
def encapsulate_field(module: Module) -> Iterator[Target]:
    for method, node in module.fields():
        yield module.at(node, "encapsulate_field", method, node.attr, getter="get_swept", setter="set_swept")


@kind
def method_object(module: Module) -> Iterator[Target]:
    for function in module.outer:
        if len(statements(function)) >= 3 and not function.name.endswith("__"):
            yield module.at(function, "method_object", function, classname="_SweptCall")
