"""Compile on other cores the kernels that a run will need later, while it compiles those that it needs now.

A search says what it expects to call. Nothing comes of that until some kernel proves to be missing from the
cache, so a later run pays nothing. A wrong expectation only wastes a helper's time.
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any

from tautplan.jit.helpers import Helper

Call = tuple[Any, ...]
"""A kernel, followed by arguments of the types that it will get. One of structs and integers needs none."""
_Job = tuple[str, str, Any]
"""A kernel's module, its name and a signature."""


class _Scope(threading.local):
    """The expectations and helpers of the run on this thread."""

    def __init__(self) -> None:
        self.most = 0
        """How many helpers may run at once."""
        self.expected: list[Callable[[], Iterable[Call]]] = []
        self.helpers: list[Helper] | None = None


_scope = _Scope()


@contextmanager
def compiling_ahead(cores: int) -> Iterator[None]:
    """Allow helpers until the block ends. With one core there are none."""
    if _scope.helpers is not None:
        yield
        return
    helpers: list[Helper] = []
    _scope.helpers, _scope.most = helpers, cores if cores > 1 else 0
    try:
        yield
    finally:
        _scope.helpers, _scope.most, _scope.expected = None, 0, []
        for helper in helpers:
            helper.stop()


def expect(calls: Callable[[], Iterable[Call]]) -> None:
    """Name the work for one helper. The function is called only if something has to be compiled."""
    if _scope.most:
        _scope.expected.append(calls)


def start_helpers() -> None:
    """A kernel is missing from the cache, so those that are expected may be missing too."""
    helpers = _scope.helpers
    while helpers is not None and _scope.expected and sum(each.running for each in helpers) < _scope.most:
        jobs = [job for call in _scope.expected.pop(0)() if (job := _job_for(*call))]
        if jobs:
            with suppress(OSError):
                helpers.append(Helper(partial(_compile, jobs)))


def signature_of(kernel: Any, *arguments: Any) -> tuple[Any, ...]:
    if arguments:
        return tuple(map(kernel.typeof_pyval, arguments))
    kinds = [kind for name, kind in kernel.py_func.__annotations__.items() if name != "return"]
    return tuple(kernel.typeof_pyval(0) if kind is int else kind._numba_type_ for kind in kinds)


def _job_for(kernel: Any, *arguments: Any) -> _Job | None:
    signature = signature_of(kernel, *arguments)
    if signature in kernel.overloads or kernel._cache.has(signature, kernel.targetctx):
        return None
    return kernel.py_func.__module__, kernel.py_func.__name__, signature


def _compile(jobs: list[_Job]) -> None:
    for module, name, signature in jobs:
        getattr(import_module(module), name).compile(signature)
