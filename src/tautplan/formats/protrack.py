"""ProTrack's own file, which begins like MS Project's and would pass for an empty one."""

from typing import NoReturn

from tautplan.errors import InputError


def refuse(*_: object) -> NoReturn:
    raise InputError("It is a ProTrack project. Convert it to a workbook with PMConverter, and read that.")
