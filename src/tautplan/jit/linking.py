"""Optimise a kernel once, as a whole.

Numba optimises each function three times and makes machine code for it, and does it all again in every
caller, so a deep kernel pays many times over. Python never calls a compiled routine. So here a routine stays
as Numba wrote it until a kernel links it in.
"""

from types import SimpleNamespace
from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_OPTIMISATION_LEVEL = 2
"""Level 3 compiles for longer, and decodes no faster."""


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    """A kernel's code."""

    def finalize(self) -> None:
        """Link in each routine once, however many others call it."""
        self._entries = {each.name for each in self._final_module.functions if not each.is_declaration}
        linked = self._linking_libraries
        for library in linked:
            if isinstance(library, _RoutineLibrary):
                linked += [callee for callee in library._linking_libraries if callee not in linked]
        super().finalize()

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        # Once no other module can call a routine, LLVM is free to drop its unused arguments, or to merge it.
        for function in self._final_module.functions:
            if not function.is_declaration and function.name not in self._entries:
                function.linkage = Linkage.internal
        passes, builder = self._codegen._module_pass_manager(opt=_OPTIMISATION_LEVEL)
        passes.run(self._final_module, builder)


class _RoutineLibrary(_KernelLibrary):
    """A routine's code, which never gets machine code of its own."""

    @property
    def codegen(self) -> Any:
        """Without machine code there is no environment to set."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def finalize(self) -> None:
        self._shared_module, self._finalized = self._final_module, True


class KernelCompiler(Compiler):  # type: ignore[misc]
    """Numba's pipeline for kernels."""

    library_class = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class RoutineCompiler(KernelCompiler):
    """Numba's pipeline for routines."""

    library_class = _RoutineLibrary
