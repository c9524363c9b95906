"""Check and tidy a task's contours and saved pauses, as a user gives them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from tautplan.errors import InputError
from tautplan.model.values import FrozenMap, as_id, as_mapping, as_number, as_tuple, show_value

Contour = tuple[tuple[float, float, float], ...]

NO_CONTOURS: FrozenMap[str, Contour] = FrozenMap()
_ROUNDING = 1e-6


def as_contours(contours: object, duration: float | None) -> FrozenMap[str, Contour]:
    """Each resource's stretches in order, without the empty ones. None may pass the `duration`."""
    found = {}
    for resource, rows in as_mapping(contours, "the contours", '{"crew": [(0, 2, 1)]}').items():
        what = f"the contour of {resource}"
        stretches = [each for each in _rows(rows, what, ("start", "finish", "units")) if each[2]]
        for start, finish, _ in stretches:
            if finish < start or (duration is not None and finish > duration + _ROUNDING):
                raise InputError(
                    f"{what} has a stretch from {start:g} to {finish:g}; let it run forward, "
                    "within the duration that is left to do."
                )
        if any(later[0] < earlier[1] - _ROUNDING for earlier, later in pairwise(stretches)):
            raise InputError(f"{what} has stretches that overlap; give one with the summed units.")
        if not (kept := tuple(each for each in stretches if each[0] < each[1])):
            raise InputError(f"{what} holds no work; remove it, and the demand too if there is none.")
        found[as_id(resource, "a contour's resource")] = kept
    return FrozenMap(found) if found else NO_CONTOURS


def as_pauses(pauses: object, duration: float) -> tuple[tuple[float, float], ...]:
    rows = tuple(each for each in _rows(pauses, "the pauses", ("after", "length")) if each[1])
    for after, _ in rows:
        if not 0 < after < duration:
            raise InputError(
                f"it pauses after {after:g} of a duration of {duration:g}; put the pause inside the work."
            )
    return rows


def resized(contour: Sequence[tuple[float, float, float]], old: float, new: float) -> Contour:
    """The contour of a task whose duration changes. What ran to the end still does, and the rest is cut."""
    kept = [
        (start, new if finish >= old - _ROUNDING else min(finish, new), units)
        for start, finish, units in contour
        if start < new
    ]
    # A resource that came only after the new end comes at the end, so that it is not lost.
    start, finish, units = contour[0]
    return tuple(kept or [(max(0, new - (finish - start)), new, units)])


def _rows(rows: object, what: str, names: tuple[str, ...]) -> list[Any]:
    found = []
    for row in as_tuple(rows, f"the rows of {what}"):
        if not isinstance(row, tuple | list) or len(row) != len(names):
            raise InputError(f"a row of {what} is {show_value(row)}; give ({', '.join(names)}).")
        found.append(tuple(as_number(each, f"a number in {what}") for each in row))
    return sorted(found)
