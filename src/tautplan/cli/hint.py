"""The command that explains the very schedule that `solve` has printed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from itertools import chain
from pathlib import Path

from tautplan.cli.reading import ReadFlags
from tautplan.cli.searching import ObjectiveFlags, SearchFlags
from tautplan.shell import command_line


def explain_hint(
    files: Sequence[str],
    flags: Iterable[ReadFlags | ObjectiveFlags],
    search: SearchFlags,
    outputs: Sequence[Path],
    repeatable: bool,
) -> str:
    """A search that would not find the same schedule again is explained from its saved result."""
    if len(files) > 1:
        return "click it in report.html"
    words = ["tautplan", "explain", files[0], "TASK", *chain.from_iterable(map(_typed, flags))]
    if repeatable or search.ignore_resources:
        return command_line([*words, *_typed(replace(search, threads=None))])
    saved = next((str(path) for path in outputs if path.suffix.lower() == ".json"), None)
    command = command_line([*words, "--schedule", saved or "result.json"])
    return command if saved else f"add -o result.json, then {command}"


def _typed(flags: ReadFlags | ObjectiveFlags | SearchFlags) -> Iterator[str]:
    for field in fields(flags):
        value, flag = getattr(flags, field.name), f"--{field.name.replace('_', '-')}"
        if value is True:
            yield flag
        elif value != field.default:
            for each in value if isinstance(value, list) else [value]:
                yield from (flag, str(each))
