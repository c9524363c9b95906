"""Helper processes, which compile kernels into the disk cache. Numba compiles one at a time in a process.

A helper is a fresh interpreter that runs one function of this package. Unlike `multiprocessing`, it never
imports the user's main module or forks, so it is safe in any script, thread or notebook.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

_PROGRAM = """
import sys
size, parent, *sys.path[:] = sys.argv[1:]
job = sys.stdin.buffer.read(int(size))
from tautplan.jit.helpers import serve
serve(job, int(parent))
"""
_WINDOWS_SYNCHRONIZE = 0x100000


class Helper:
    """One such process. It ends with its job, on `stop`, or with this process, however that ends."""

    def __init__(self, job: Callable[[], object]) -> None:
        """Raises OSError where no process can be started. The job must be one that pickles."""
        if getattr(sys, "frozen", False) or not Path(sys.executable or "").name.lower().startswith("python"):
            raise OSError("Python is embedded in another program.")
        parcel = pickle.dumps(job)
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, str(len(parcel)), str(os.getpid()), *map(str, sys.path)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            # A Ctrl-C that only ends a search must not end the helpers of another.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        with suppress(OSError):
            while parcel and self._process.stdin:
                parcel = parcel[self._process.stdin.write(parcel) :]

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> None:
        """Whatever it has compiled stays, and no half-written kernel is ever read."""
        with self._process:
            self._process.kill()


def serve(parcel: bytes, parent: int) -> None:
    """A helper's main function."""
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    pickle.loads(parcel)()
    os._exit(0)  # Taking Numba's objects apart would take a second.


def _end_with(parent: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            # A pending read of standard input would block the loading of libraries here.
            import _winapi

            handle = _winapi.OpenProcess(_WINDOWS_SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        else:
            os.read(0, 1)  # The pipe closes when the parent ends.
    os._exit(1)
