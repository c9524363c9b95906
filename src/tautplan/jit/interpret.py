"""Run a kernel as plain Python, where that is done before it would have been compiled."""

import sys
from collections.abc import Callable
from functools import cache
from types import FunctionType, SimpleNamespace
from typing import Any, cast

import numpy as np

from tautplan.jit import compile_time
from tautplan.jit.kernels import Function


def interpreted(kernel: Function) -> Function:
    """The kernel's Python. It is meant for arguments from `as_plain`, which Python reads fastest."""
    function = cast(Any, kernel).py_func
    return cast(Function, _plain_globals(function.__module__)[function.__name__])


def unless_cold(kernel: Function) -> Function:
    """The kernel if it is compiled already, and else its Python. That may change flat arrays only."""

    def call(*arguments: Any) -> Any:
        if _is_compiled(kernel, arguments):
            return kernel(*arguments)
        with compile_time.compiling():
            copies: list[tuple[Any, list[Any]]] = []
            answer = interpreted(kernel)(*(as_plain(each, copies) for each in arguments))
            for array, items in copies:
                array[:] = [tuple(vars(each).values()) for each in items] if array.dtype.names else items
            return answer

    return cast(Function, call)


def as_plain(value: Any, copies: list[tuple[Any, list[Any]]] | None = None) -> Any:
    """Arrays as lists, and records as objects. `copies` gets each flat array with its list."""
    if isinstance(value, tuple):
        return type(value)(*(as_plain(each, copies) for each in value))
    if not isinstance(value, np.ndarray):
        return value.item() if isinstance(value, np.generic) else value
    if value.ndim > 1:
        return _Grid(value)
    items = list(map(_item_maker(value), value.tolist())) if value.dtype.names else value.tolist()
    if copies is not None:
        copies.append((value, items))
    return items


class _Grid(dict[tuple[int, ...], Any]):
    """A read-only table of several dimensions, whose items are converted when they are first read."""

    def __init__(self, array: Any) -> None:
        self._array, self._make, self.shape = np.asarray(array), _item_maker(array), array.shape

    def __missing__(self, index: tuple[int, ...]) -> Any:
        item = self[index] = self._make(self._array.item(index))
        return item


def _item_maker(array: Any) -> Callable[[Any], Any]:
    if not (names := array.dtype.names):
        return lambda item: item
    return lambda row: SimpleNamespace(**dict(zip(names, row, strict=True)))


def _is_compiled(kernel: Any, arguments: tuple[Any, ...]) -> bool:
    if kernel.overloads:
        return True
    return bool(kernel._cache.has(tuple(map(kernel.typeof_pyval, arguments)), kernel.targetctx))


@cache
def _plain_globals(module: str) -> dict[str, Any]:
    """A module's names, with Python's own integers in place of Numba's casts, in all that it calls too."""
    names = vars(sys.modules[module]) | {"signed": int, "unsigned": int}
    for name, value in names.items():
        function = getattr(value, "py_func", value)
        if isinstance(function, FunctionType) and function.__module__.startswith("tautplan."):
            if function.__module__ == module:
                names[name] = FunctionType(
                    function.__code__, names, name, function.__defaults__, function.__closure__
                )
            else:
                names[name] = _plain_globals(function.__module__).get(function.__name__, value)
    return names
