"""Keep Ctrl-C from printing a traceback while the command starts.

The package is imported before the command's own code can catch anything, so this module is imported first.
It leaves a program that only uses the library alone.
"""

import sys
from itertools import pairwise
from pathlib import PurePath
from types import TracebackType


def _is_the_command() -> bool:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # Python is still looking for the module that it was told to run.
        return ("-m", "tautplan") in pairwise(sys.orig_argv)
    return PurePath(program).name.lower() in ("tautplan", "tautplan.exe")


def _report(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
    # Python 3.11 wraps an interrupt that comes while a class is being made.
    if isinstance(error, KeyboardInterrupt) or isinstance(error.__cause__, KeyboardInterrupt):
        print("Interrupted.", file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, traceback)


if _is_the_command():
    sys.excepthook = _report
