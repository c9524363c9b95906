"""Messages are written with the command's flags. Outside a command they name Python's keywords instead."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

_KEYWORDS = {
    "capacity": "capacities",
    "column": "columns",
    "holiday": "holidays",
    **{
        name.replace("_", "-"): name
        for name in (
            *("encoding", "start", "workdays", "date_order", "decimal", "sheet", "status_date"),
            *("level_manual", "level_resources", "skip_resources", "overwrite_input", "ignore_resources"),
            *("time_limit", "finish_by", "objective"),
        )
    },
}
_SWITCHES = ("level_manual", "overwrite_input", "ignore_resources")
_LISTS = ("level_resources", "skip_resources")
# A flag directly after a quote is a user's own text.
_FLAG = re.compile(
    rf"(?<![\w\"'-])--({'|'.join(_KEYWORDS)})(?![\w-])"
    r"(?: \"([^\"]*)\"| (NAME=N|file|cp\d+|\d{4}-\d\d-\d\d|dmy|mdy|ymd)\b(?!,))?"
)

_commands_running = 0
"""Not a context variable, since a command's threads must see it too."""


@contextmanager
def naming_flags() -> Iterator[None]:
    """Leave messages as they are written, for as long as a command runs."""
    global _commands_running
    _commands_running += 1
    try:
        yield
    finally:
        _commands_running -= 1


def for_caller(message: str) -> str:
    """From Python, `--capacity "Crew=3"` becomes `capacities={"Crew": 3}`."""
    return message if _commands_running or "--" not in message else _FLAG.sub(_as_keyword, message)


def _as_keyword(flag: re.Match[str]) -> str:
    keyword, value = _KEYWORDS[flag[1]], flag[2] or flag[3]
    if keyword in _SWITCHES:
        return f"{keyword}=True{flag[0].removeprefix(f'--{flag[1]}')}"
    if value is None:
        return f"`{keyword}=`"
    if keyword == "capacities":
        name, _, units = value.rpartition("=")
        return f'capacities={{"{name}": {units}}}'
    if keyword == "columns":
        role, _, column = value.partition("=")
        return f'columns={{"{role}": "{column}"}}'
    return f'{keyword}=["{value}"]' if keyword in _LISTS else f'{keyword}="{value}"'
