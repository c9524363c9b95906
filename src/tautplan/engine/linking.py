"""Compile a routine only as far as its callers need.

Numba optimises each function and makes machine code for it, and does both again in every caller, so a deep
kernel pays many times over. Python never calls a compiled routine, so here only kernels get machine code.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_OPTIMISED_ONCE = ("tautplan.engine.plan.", "tautplan.methods.plan.")
"""Optimising routines one by one gains some percent of speed. Here it would cost seconds of compiling."""


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    @property
    def codegen(self) -> Any:
        """Without machine code there is no environment to set."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def _optimize_final_module(self) -> None:
        if not self.name.startswith(_OPTIMISED_ONCE):
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        name = f"{function.__module__}.{function.__qualname__}"
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), name)
        return super().compile_extra(function)
