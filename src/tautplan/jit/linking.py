"""Compile a routine only as far as its callers need.

Numba optimises each function and makes machine code for it, and does both again in every caller, so a deep
kernel pays many times over. Python never calls a compiled routine, so here only kernels get machine code.
"""

import sys
from itertools import accumulate
from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


def _optimised_alone(name: str) -> bool:
    """A package turns this off for all its routines with `OPTIMISE_ROUTINES = False`."""
    packages = accumulate(name.split("."), "{}.{}".format)
    return all(getattr(sys.modules.get(package), "OPTIMISE_ROUTINES", True) for package in packages)


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    """A routine's code, which is linked into its callers and never gets machine code of its own."""

    @property
    def codegen(self) -> Any:
        """Without machine code there is no environment to set."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def _optimize_final_module(self) -> None:
        if _optimised_alone(self.name):
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    """Numba's pipeline for routines."""

    def compile_extra(self, function: Any) -> Any:
        name = f"{function.__module__}.{function.__qualname__}"
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), name)
        return super().compile_extra(function)
