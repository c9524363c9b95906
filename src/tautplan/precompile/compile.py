"""Run the rehearsals that this machine has not yet compiled for, several at a time."""

import os
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial

from tautplan.errors import InputError
from tautplan.jit.ahead import compiling_ahead
from tautplan.jit.helpers import Helper
from tautplan.search.budget import SearchBudget

_POLL_SECONDS = 0.05
_MOST_HELPERS = 8
"""Each takes some hundreds of megabytes."""
_NICENESS = 3


def compile_kernels(*, threads: int | None = None, progress: Callable[[str], object] | None = None) -> None:
    """Compile everything that any project needs, so that no later run on this machine has to wait.

    The work is done by up to `threads` helper processes of low priority, so this may run in a background
    thread. `progress` gets the name of each part as it is begun. What is compiled already is skipped.
    """
    count = min(SearchBudget(threads=threads).workers, _MOST_HELPERS)
    from tautplan.jit.receipts import has_receipt, writable_folder  # Late, since it imports Numba.
    from tautplan.precompile.rehearsals import REHEARSALS

    parts = [part for part in REHEARSALS if not has_receipt(part)]
    if parts and not writable_folder():
        raise InputError("There is nowhere to keep compiled code. Set TAUTPLAN_CACHE to a writable folder.")
    with ExitStack() as stack:
        helpers: list[Helper] = []
        for part in parts:
            _wait_until_fewer(helpers, count)
            if progress is not None:
                progress(part)
            with suppress(OSError):
                helpers.append(Helper(partial(_rehearse_quietly, part)))
                stack.callback(helpers[-1].stop)
        _wait_until_fewer(helpers, 1)
    # Where a helper could not start or has failed, the work is done here, and any error comes to light.
    for part in parts:
        if not has_receipt(part):
            _rehearse(part)


def _wait_until_fewer(helpers: list[Helper], count: int) -> None:
    while sum(helper.running for helper in helpers) >= count:
        time.sleep(_POLL_SECONDS)


def _rehearse_quietly(part: str) -> None:
    with suppress(AttributeError, OSError):
        os.nice(_NICENESS)
    _rehearse(part)


def _rehearse(part: str) -> None:
    from tautplan.jit.receipts import write_receipt
    from tautplan.precompile.rehearsals import REHEARSALS

    with compiling_ahead(cores=1):
        REHEARSALS[part]()
    write_receipt(part)
