"""The time spent on compiling, and the notice that it has begun. This module does not import Numba."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

NOTICE = "Compiling the search for this machine. This takes some seconds, once; later runs start at once."


class _Ledger:
    seconds = 0.0
    depth = 0
    since = 0.0
    announced = False
    lock = threading.Lock()


def spent() -> float:
    """Seconds so far in which this process compiled kernels or loaded them."""
    with _Ledger.lock:
        return _Ledger.seconds + (time.perf_counter() - _Ledger.since if _Ledger.depth else 0.0)


@contextmanager
def compiling() -> Iterator[None]:
    """Stop the clock of every time limit."""
    with _Ledger.lock:
        if not _Ledger.depth:
            _Ledger.since = time.perf_counter()
        _Ledger.depth += 1
    try:
        yield
    finally:
        with _Ledger.lock:
            _Ledger.depth -= 1
            if not _Ledger.depth:
                _Ledger.seconds += time.perf_counter() - _Ledger.since


def announce() -> None:
    if not _Ledger.announced:
        _Ledger.announced = True
        print(NOTICE, file=sys.stderr, flush=True)
