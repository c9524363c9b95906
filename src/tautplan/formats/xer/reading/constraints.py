"""P6's primary and secondary constraints, and the dates that links with other projects leave behind."""

from collections.abc import Iterator
from datetime import datetime

from tautplan.formats.xer.file.tables import Row
from tautplan.model.task import Task

SLOTS = (("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2"))
AS_LATE_AS_POSSIBLE = "CS_ALAP"
_FIELDS = {
    "CS_MSOA": ("start_no_earlier",),
    "CS_MSOB": ("start_no_later",),
    "CS_MEOA": ("finish_no_earlier",),
    "CS_MEOB": ("deadline",),
    # Unlike the mandatory constraints, Start On and Finish On give way to links.
    "CS_MSO": ("start_no_earlier", "start_no_later"),
    "CS_MEO": ("finish_no_earlier", "deadline"),
    "CS_MANDSTART": ("must_start",),
    "CS_MANDFIN": ("must_finish",),
    AS_LATE_AS_POSSIBLE: (),
}
CONSTRAINT_FIELDS = {"just_in_time", *(field for names in _FIELDS.values() for field in names)}
_BY_IMPORTANCE = (
    "CS_MANDSTART",
    "CS_MANDFIN",
    "CS_MSO",
    "CS_MEO",
    "CS_MSOA",
    "CS_MEOA",
    "CS_MEOB",
    "CS_MSOB",
)
_CODES = {code: code for code in ("", *_FIELDS)}
_EXTERNAL = {"external_early_start_date": "start_no_earlier", "external_late_end_date": "deadline"}


def constraints_of(row: Row) -> Iterator[tuple[str, datetime | None]]:
    """The code and date of each constraint on an activity, the primary first."""
    for type_field, date_field in SLOTS:
        if code := row.choice(type_field, _CODES):
            yield code, row.date(date_field)


def constraint_dates(row: Row, external: bool) -> dict[str, datetime]:
    """A task's date fields. Of two dates for one field the stricter holds."""
    given = [(field, moment) for code, moment in constraints_of(row) for field in _FIELDS[code]]
    if external:
        given += [(field, row.date(name)) for name, field in _EXTERNAL.items()]
    dates: dict[str, datetime] = {}
    for field, moment in given:
        if moment is not None:
            stricter = max if field.endswith("earlier") else min
            dates[field] = stricter(moment, dates.get(field, moment))
    if "must_start" in dates:
        dates.pop("must_finish", None)
    return dates


def constraint_cells(row: Row, code: str, moment: datetime) -> dict[str, str | datetime]:
    """The cells that make an "on or after" constraint the primary one.

    It supersedes an earlier "on or after"; an "on or before" stays, as the secondary constraint.
    """
    before = {"CS_MSOB": "CS_MSOB", "CS_MSO": "CS_MSOB", "CS_MEOB": "CS_MEOB", "CS_MEO": "CS_MEOB"}
    kept = [(before[old], date) for old, date in constraints_of(row) if old in before and date]
    second, second_date = kept[0] if kept else ("", None)
    return {"cstr_type": code, "cstr_date": moment, "cstr_type2": second, "cstr_date2": second_date or ""}


def own_constraint_cells(task: Task) -> dict[str, str | datetime]:
    """The cells for a task's dates. There is room for two, and beside a mandatory one for no other."""
    dates = {
        field: moment for field in CONSTRAINT_FIELDS if isinstance(moment := getattr(task, field), datetime)
    }
    found: list[tuple[str, str | datetime]] = [(AS_LATE_AS_POSSIBLE, "")] * (
        task.just_in_time and not task.pinned
    )
    for code in _BY_IMPORTANCE:
        if len(moments := {dates.get(field) for field in _FIELDS[code]}) == 1 and (same := moments.pop()):
            found.append((code, same))
            dates = {} if task.pinned else {field: dates[field] for field in dates.keys() - _FIELDS[code]}
    cells: dict[str, str | datetime] = {}
    for names, values in zip(SLOTS, [*found, ("", ""), ("", "")], strict=False):
        cells |= zip(names, values, strict=True)
    return cells
