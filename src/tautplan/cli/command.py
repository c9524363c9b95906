"""Turn a function into a command: shared groups of flags, exit codes, and errors without a traceback."""

import inspect
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import is_dataclass
from functools import wraps
from typing import Any

import typer

from tautplan.cli.output import tell, warn
from tautplan.errors import InputError
from tautplan.formats.write_warning import WriteWarning
from tautplan.keywords import naming_flags

FAILED, BAD_INPUT, LATE = 1, 2, 3
INTERRUPTED, BROKEN_PIPE = 130, 141
EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": FAILED, "unknown": FAILED, "late": LATE}


def command(function: Callable[..., int | None]) -> Callable[..., None]:
    """A parameter that is a dataclass stands for its fields. The function returns the exit code."""
    parameters: list[inspect.Parameter] = []
    groups: dict[str, tuple[Any, list[str]]] = {}
    for parameter in inspect.signature(function).parameters.values():
        if is_dataclass(group := parameter.annotation) and isinstance(group, type):
            flags = inspect.signature(group).parameters
            groups[parameter.name] = group, list(flags)
            parameters += flags.values()
        else:
            parameters.append(parameter)

    def call(values: dict[str, Any]) -> int:
        for name, (group, flags) in groups.items():
            values[name] = group(**{flag: values.pop(flag) for flag in flags})
        return function(**values) or 0

    @wraps(function)
    def run(**values: Any) -> None:
        raise typer.Exit(_guarded(lambda: call(values)))

    keywords = [each.replace(kind=each.KEYWORD_ONLY) for each in parameters]
    run.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in keywords}
    return run


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Show a writer's warnings like all others, without a file and line of our source."""
    with warnings.catch_warnings(action="always", category=WriteWarning):
        warnings.showwarning = lambda message, *_, **__: warn([str(message)])
        yield


def _guarded(call: Callable[[], int]) -> int:
    try:
        with _plain_warnings(), naming_flags():
            code = call()
        sys.stdout.flush()
    except InputError as error:
        tell(f"Error: {error}", "bold red")
        return BAD_INPUT
    except KeyboardInterrupt:
        tell("Interrupted.")
        return INTERRUPTED
    except MemoryError:
        tell(
            "Error: There is not enough memory for this project. Split it, or use fewer --threads.",
            "bold red",
        )
        return BAD_INPUT
    except OSError as error:
        if sys.stdout is sys.__stdout__:  # Python would flush what is left once more on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if isinstance(error, BrokenPipeError):
            return BROKEN_PIPE
        tell(f"Error: {error}", "bold red")
        return BAD_INPUT
    return code
