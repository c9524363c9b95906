"""Routines that stay apart from their callers."""

from typing import cast

from numba.extending import register_jitable

from tautplan.engine.jit import Function
from tautplan.engine.linking import LinkOnlyCompiler


def outlined(function: Function) -> Function:
    """A `routine` that an inline caller does not force to be merged too.

    A plan's decoder is large. Copying it to every call adds many seconds of compiling, and no speed.
    """
    options = {"forceinline": False, "pipeline_class": LinkOnlyCompiler, "no_cfunc_wrapper": True}
    return cast(Function, register_jitable(**options)(function))
