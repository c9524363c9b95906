"""The time spent on compiling, and the notice of what is compiled. This module does not import Numba."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import ClassVar

NOTICE = "Compiling {} for this machine. It takes some seconds, and is kept for later runs."
_PARTS = {
    "solvers.exact": "the prover",
    "solvers.objectives": "the search for this objective",
    "solvers.skills": "the search for skills",
    "solvers.general": "the search for plans",
    "solvers.rcpsp.disjunctive": "the tabu search",
    "solvers.rcpsp.multimode": "the search for modes",
    "solvers.rcpsp.max_lags": "the search for maximum lags",
    "solvers.rcpsp.grasp": "GRASP",
    "solvers.rcpsp.priority_rules": "the priority rules",
    "solvers.rcpsp.bounds": "the lower bounds",
}
"""What the user is told of a kernel, by the first of these that it or one of its arguments comes from."""
_QUIET_SECONDS = 1.0
"""After so long without compiling, the user no longer expects it, and is told again."""


class _Total:
    """The process's running total of the time spent on compiling."""

    seconds = 0.0
    depth = 0
    since = 0.0
    announced: ClassVar[set[str]] = set()
    announced_at = 0.0
    lock = threading.Lock()


def spent() -> float:
    """Seconds so far in which this process compiled kernels or loaded them."""
    with _Total.lock:
        return _Total.seconds + (time.perf_counter() - _Total.since if _Total.depth else 0.0)


@contextmanager
def compiling() -> Iterator[None]:
    """Stop the clock of every time limit."""
    with _Total.lock:
        if not _Total.depth:
            _Total.since = time.perf_counter()
        _Total.depth += 1
    try:
        yield
    finally:
        with _Total.lock:
            _Total.depth -= 1
            if not _Total.depth:
                _Total.seconds += time.perf_counter() - _Total.since


def announce(modules: list[str]) -> None:
    """Say that a kernel of these modules is being compiled, unless that has just been said of its part."""
    now = time.perf_counter() - spent()
    if now - _Total.announced_at > _QUIET_SECONDS:
        _Total.announced.clear()
    _Total.announced_at = now
    parts = (part for name, part in _PARTS.items() if any(name in module for module in modules))
    part = next(parts, None) or next(iter(_Total.announced), "the search")
    if part not in _Total.announced and sys.stderr is not None:
        _Total.announced.add(part)
        print(NOTICE.format(part), file=sys.stderr, flush=True)
