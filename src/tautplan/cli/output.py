"""Results go to standard output; progress, notes and warnings to standard error."""

import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from rich.console import Console

from tautplan.formats.json.document import dump
from tautplan.report.text import literal


class _Console(Console):
    """A terminal for the commands' output."""

    def on_broken_pipe(self) -> None:
        """Rich would exit with 1, which means that there is no schedule."""
        raise BrokenPipeError


def console(stderr: bool = False) -> Console:
    return _Console(stderr=stderr, highlight=False, markup=False, emoji=False)


def say(*lines: str, style: str = "") -> None:
    """Print lines of the result, which may hold users' text."""
    _print(console(), lines, style)


def tell(line: str, style: str = "") -> None:
    """Print a line on standard error. A run is not lost because nobody listens there."""
    with suppress(OSError):
        _print(console(stderr=True), [line], style)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}", "yellow")


def print_json(document: Mapping[str, Any]) -> None:
    """In ASCII, which every terminal and pipe takes, and in which no name can act as a control code."""
    sys.stdout.write(dump(document, ascii_only=True))


def _print(target: Console, lines: Iterable[str], style: str) -> None:
    for line in lines:
        target.print(literal(line, target, style), soft_wrap=True)
