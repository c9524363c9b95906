"""A lock between processes, so that one compiles a kernel while the others wait for its file."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

_POLL_SECONDS = 0.05
_PATIENCE_SECONDS = 120
"""The holder may have been suspended."""


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """The lock only saves work, so where it cannot be had we go on without. It ends with its process."""
    with ExitStack() as stack:
        with suppress(OSError):
            stack.callback(_remove, path)
            file = stack.enter_context(path.open("ab"))
            give_up = time.monotonic() + _PATIENCE_SECONDS
            while not _try_lock(file) and time.monotonic() < give_up:
                time.sleep(_POLL_SECONDS)
        yield


def _try_lock(file: IO[bytes]) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
