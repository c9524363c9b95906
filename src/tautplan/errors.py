"""The one error that bad input raises, and the message for an absent extra."""

import importlib
from types import ModuleType

from tautplan.keywords import for_caller


class InputError(ValueError):
    """Bad input or usage. The message names the place and the remedy.

    `task` is the id of the task at fault, if there is one, so that a reader can add its line.
    """

    def __init__(self, message: str, task: str | None = None) -> None:
        super().__init__(for_caller(message))
        self.task = task

    def at(self, place: str) -> "InputError":
        """The same error, led by a place such as a file or a line."""
        return InputError(f"{place}: {self}", self.task)


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a module that comes with an optional extra, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f'{purpose} needs the "{extra}" extra. In a clone of Tautplan, run: pip install ".[{extra}]"'
        ) from error
