"""How kernels are compiled.

Compiled code neither allocates nor counts references: Python makes every array, and passes them in
named tuples or structs. That keeps atomic counters out of the hot loops, and halves the time to compile.
"""

from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.extending import overload
from numpy.typing import NDArray

from tautplan.jit import compile_time
from tautplan.jit.bundles import bundled
from tautplan.jit.cache import KernelCache
from tautplan.jit.linking import KernelCompiler, RoutineCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_ROUTINE_OPTIONS = {"no_cpython_wrapper": True, **_OPTIONS}

unsigned: Callable[[Any], int] = numba.uint64
"""An unsigned index skips Numba's test for a negative one."""
signed: Callable[[Any], int] = numba.int64


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """A Numba dispatcher that stops the clock of time limits while it compiles."""

    def compile(self, signature: Any) -> Any:
        codegen = self.targetctx.codegen()
        with compile_time.compiling(), global_compiler_lock, self._cache.claim(signature, codegen):
            return super().compile(signature)

    def typeof_pyval(self, value: Any) -> Any:
        """Numba calls this once for each new kind of argument, and it imports modules on the way."""
        with compile_time.compiling():
            kind = bundled(super().typeof_pyval(value))
            self._types_active_call.add(kind)  # The dispatcher itself keeps only the type's number.
            return kind


class _Routine(CPUDispatcher):  # type: ignore[misc]
    """A Numba dispatcher that compiles once for each signature, whoever calls and with whatever constants."""

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        plain = {name: numba.types.unliteral(kind) for name, kind in keywords.items()}
        return super().get_call_template(tuple(map(numba.types.unliteral, arguments)), plain)


def kernel(function: Function) -> Function:
    """Compiled code that Python calls. It releases the GIL and is cached on disk."""
    compiled = _Kernel(function, targetoptions={"nogil": True, **_OPTIONS}, pipeline_class=KernelCompiler)
    compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """Code that kernels call. Called from Python, it runs as plain Python."""
    return _callable_by_kernels(function, forceinline=False)


def inline(function: Function) -> Function:
    """A routine that is always merged into its caller."""
    return _callable_by_kernels(function, forceinline=True)


def _callable_by_kernels(function: Function, forceinline: bool) -> Function:
    options = {"forceinline": forceinline, **_ROUTINE_OPTIONS}
    compiled = _Routine(function, targetoptions=options, pipeline_class=RoutineCompiler)
    # Numba's type holds the dispatcher only weakly.
    vars(function).update(_compiled=compiled, _numba_type_=numba.types.Dispatcher(compiled))
    return function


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

            options = {"forceinline": True, "pipeline_class": RoutineCompiler, **_OPTIONS}
            overload(self._declaration, strict=False, jit_options=options)(choose)
            return body

        return register


@inline
def copy_into(target: NDArray[Any], source: NDArray[Any]) -> None:
    """Slice assignment would allocate."""
    for index in range(len(source)):
        target[unsigned(index)] = source[unsigned(index)]
