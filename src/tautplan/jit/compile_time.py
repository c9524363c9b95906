"""The time spent on compiling, and the notice that it has begun. This module does not import Numba."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

NOTICE = "Compiling the search for this machine. This takes some seconds, once; later runs start at once."


class _Total:
    """The process's running total of the time spent on compiling."""

    seconds = 0.0
    depth = 0
    since = 0.0
    announced = False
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


def announce() -> None:
    if not _Total.announced:
        _Total.announced = True
        print(NOTICE, file=sys.stderr, flush=True)
