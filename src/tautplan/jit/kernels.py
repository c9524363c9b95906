"""How kernels are compiled.

Compiled code neither allocates nor counts references: Python makes every array, and passes them in
named tuples. That keeps atomic counters out of the hot loops, and halves the time to compile.
"""

from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

import numba
from numba.core.registry import CPUDispatcher
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

from tautplan.jit import compile_time
from tautplan.jit.cache import KernelCache
from tautplan.jit.linking import LinkOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_ROUTINE_OPTIONS = {"pipeline_class": LinkOnlyCompiler, **_OPTIONS}
_INLINE_OPTIONS = {"forceinline": True, **_ROUTINE_OPTIONS}

unsigned: Callable[[Any], int] = numba.uint64
"""An unsigned index skips Numba's test for a negative one."""
signed: Callable[[Any], int] = numba.int64


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """A Numba dispatcher that stops the clock of time limits while it compiles."""

    def compile(self, signature: Any) -> Any:
        with compile_time.compiling():
            return super().compile(signature)

    def typeof_pyval(self, value: Any) -> Any:
        """Numba calls this once for each new kind of argument, and it imports modules on the way."""
        with compile_time.compiling():
            return super().typeof_pyval(value)


def kernel(function: Function) -> Function:
    """Compiled code that Python calls. It releases the GIL and is cached on disk."""
    compiled = _Kernel(function, targetoptions={"nopython": True, "nogil": True, **_OPTIONS})
    compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """Code that kernels call. Called from Python, it runs as plain Python."""
    return cast(Function, register_jitable(**_ROUTINE_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A routine that is always merged into its caller."""
    return cast(Function, register_jitable(**_INLINE_OPTIONS)(function))


def outlined(function: Function) -> Function:
    """A `routine` that an inline caller does not force to be merged too.

    The general decoder is large. Copying it to every call adds many seconds of compiling, and no speed.
    """
    options = {"forceinline": False, "pipeline_class": LinkOnlyCompiler, "no_cfunc_wrapper": True}
    return cast(Function, register_jitable(**options)(function))


class Variants(Generic[Function]):
    """A routine with one body for each class of named tuple that its first argument can be.

    The choice is made when the caller is compiled, so it costs nothing, and unused bodies are not compiled.
    A body belongs in the module of its class, which is where the cache looks for edits.
    """

    def __init__(self, declaration: Function) -> None:
        self._declaration = declaration

    def of(self, kind: type) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
        def register(body: Callable[..., Any]) -> Callable[..., Any]:
            def choose(*types: Any) -> Callable[..., Any] | None:
                return body if getattr(types[0], "instance_class", None) is kind else None

            overload(self._declaration, strict=False, jit_options=_INLINE_OPTIONS)(choose)
            return body

        return register


@inline
def copy_into(target: NDArray[Any], source: NDArray[Any]) -> None:
    """Slice assignment would allocate."""
    for index in range(len(source)):
        target[unsigned(index)] = source[unsigned(index)]
