"""Describes values without running any of the program's code: no attribute hook, `__hash__`, `__eq__` or `__iter__`."""

from __future__ import annotations

import sys
from collections import OrderedDict, defaultdict, deque
from itertools import islice
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType
from typing import Any, Iterable, Tuple

# A kind, the module's name, its file, a qualified name, and for a container the descriptions of its items.
Description = Tuple[str, str, str, str, Tuple[Tuple[Any, ...], ...]]

MAX_DEPTH = 3
MAX_ITEMS = 8
MAX_TUPLE = 6

_module_of = type.__dict__["__module__"].__get__
_qualname_of = type.__dict__["__qualname__"].__get__
_namespace_of = vars(ModuleType)["__dict__"].__get__
_COLLECTIONS = {id(each) for each in (list, set, frozenset, deque)}
_MAPPINGS = {id(each) for each in (dict, defaultdict, OrderedDict)}


def describe(value: object, depth: int = 0) -> Description:
    cls = type(value)
    if type(value) is MethodType and type(value.__func__) is FunctionType:
        return _function("method", value.__func__)
    if type(value) is FunctionType:
        return _function("function", value)
    if type(value) is BuiltinFunctionType and type(value.__module__) is str:
        return ("function", value.__module__, "", value.__name__, ())
    if issubclass(cls, ModuleType):
        return ("module", _global(value, "__name__"), _global(value, "__file__"), "", ())
    if issubclass(cls, type):
        return _class("class", value, ())
    return _class("instance", cls, _contents(value, depth + 1) if depth < MAX_DEPTH else ())


def _function(kind: str, function: FunctionType) -> Description:
    module = function.__module__ if type(function.__module__) is str else ""
    return (kind, module, _global(sys.modules.get(module), "__file__"), function.__qualname__, ())


def _class(kind: str, cls: object, contents: tuple[tuple[Description, ...], ...]) -> Description:
    module = _module_of(cls)
    if type(module) is not str:
        module = ""
    return (kind, module, _global(sys.modules.get(module), "__file__"), _qualname_of(cls), contents)


def _global(module: object, name: str) -> str:
    value = _namespace_of(module).get(name) if issubclass(type(module), ModuleType) else None
    return value if type(value) is str else ""


def _contents(value: Any, depth: int) -> tuple[tuple[Description, ...], ...]:  # noqa: ANN401
    """One union for the items of a collection, two for a mapping, and one for each place of a short tuple."""
    cls = type(value)
    if cls is tuple and len(value) <= MAX_TUPLE:
        return tuple((describe(item, depth),) for item in value)
    if cls is tuple or id(cls) in _COLLECTIONS:
        return (_union(value, depth),)
    if id(cls) in _MAPPINGS:
        # An OrderedDict's own views hash its keys.
        return (_union(dict.keys(value), depth), _union(dict.values(value), depth))
    return ()


def _union(items: Iterable[object], depth: int) -> tuple[Description, ...]:
    return tuple(sorted({describe(item, depth) for item in list(islice(items, MAX_ITEMS))}))
