"""The projects of a file, each with its own dates and scheduling options."""

from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum

from tautplan.errors import InputError
from tautplan.formats.tally import Tally
from tautplan.formats.xer.file.tables import Row, XerFile, grouped
from tautplan.formats.xer.reading import remarks
from tautplan.formats.xer.reading.calendars import Calendars


class LagCalendar(Enum):
    """The scheduling option that says which calendar lags run on."""

    PREDECESSOR = "the predecessor's calendar"
    SUCCESSOR = "the successor's calendar"
    PROJECT = "the project's default calendar"
    ELAPSED = "a 24-hour calendar"


_LAG_CALENDARS = {
    "": LagCalendar.PREDECESSOR,
    "rcal_Predecessor": LagCalendar.PREDECESSOR,
    "rcal_Successor": LagCalendar.SUCCESSOR,
    "rcal_ProjDefault": LagCalendar.PROJECT,
    "rcal_Project": LagCalendar.PROJECT,
    "rcal_24Hour": LagCalendar.ELAPSED,
}
_DATED_FIELDS = ("act_start_date", "early_start_date", "target_start_date")


@dataclass(frozen=True, eq=False)
class P6Project:
    """One project with its scheduling options, which are P6's defaults where the file has none."""

    row: Row
    activities: list[Row]
    code: str
    calendar: str
    data_date: datetime
    earliest: datetime
    """Work that has not started begins no sooner: the data date, or the planned start if that is later."""
    lag_calendar: LagCalendar
    retained_logic: bool
    lag_from_early_start: bool
    expected_finishes: bool
    external_dates: bool
    actual_dates: bool
    """Whether actual dates after the data date hold their successors back."""
    resources_to_level: set[str] | None
    """By rsrc_id; None is all."""


def read_projects(
    file: XerFile, calendars: Calendars, status: datetime | None, tally: Tally
) -> tuple[list[P6Project], list[str]]:
    """The projects to load, and notes on those that are not. `status` replaces their data dates."""
    rows = file.keyed("PROJECT", "proj_id")
    file.rows("TASK", "task_code")
    activities = grouped(file.keyed("TASK", "task_id").values(), "proj_id")
    if not activities:
        raise InputError(
            "The file has no activities. In P6, export a project rather than resources or roles."
        )
    if len(rows) == 1 and list(activities) == [""]:
        activities = {next(iter(rows)): activities[""]}
    for key, (first, *_) in activities.items():
        if key not in rows:
            raise first.fault("proj_id", "names no row of the PROJECT table; export the file again")
    filled = [key for key in rows if key in activities]
    loaded = [key for key in filled if _is_current(rows[key])] or filled
    options = {row["proj_id"]: row for row in file.rows("SCHEDOPTIONS")}
    projects = [_project(rows[key], options.get(key), activities[key], calendars, tally) for key in loaded]
    if status is not None:
        projects = [_from_status_date(each, status) for each in projects]
    left_out = Tally()
    for key in sorted(rows.keys() - set(loaded)):
        reason = "Baselines and external projects" if key in activities else "Projects without activities"
        left_out.add(f"{reason} are not loaded", _code(rows[key]), "project")
    return projects, left_out.messages()


def _is_current(row: Row) -> bool:
    """A baseline names the project that it was copied from; a linked outside project is not exported."""
    return not row["orig_proj_id"] and row["export_flag"] != "N"


def _code(row: Row) -> str:
    return row.text("proj_short_name") or row["proj_id"]


def _project(
    row: Row, options: Row | None, activities: list[Row], calendars: Calendars, tally: Tally
) -> P6Project:
    def option(name: str) -> str:
        return "" if options is None else options[name]

    planned, data_date = row.date("plan_start_date"), row.date("last_recalc_date")
    data_date = data_date or planned or _first_date(row, activities)
    override = option("sched_progress_override") == "Y"
    actual_dates = not override and option("sched_retained_logic") == "N"
    if actual_dates and any(each["act_start_date"] for each in activities):
        tally.add(remarks.ACTUAL_DATES, _code(row), "project")
    lag_calendar = LagCalendar.PREDECESSOR
    if options is not None:
        lag_calendar = options.choice("sched_calendar_on_relationship_lag", _LAG_CALENDARS)
    return P6Project(
        row=row,
        activities=activities,
        code=_code(row),
        calendar=calendars.use(row, _code(row)),
        data_date=data_date,
        earliest=max(data_date, planned or data_date),
        lag_calendar=lag_calendar,
        retained_logic=not override,
        lag_from_early_start=option("sched_lag_early_start_flag") != "N",
        expected_finishes=option("sched_use_expect_end_flag") != "N",
        external_dates=option("sched_outer_depend_type") != "SD_None",
        actual_dates=actual_dates,
        resources_to_level=None if options is None else _resources_to_level(options),
    )


def _from_status_date(project: P6Project, status: datetime) -> P6Project:
    return replace(
        project, data_date=status, earliest=max(status, project.row.date("plan_start_date") or status)
    )


def _resources_to_level(options: Row) -> set[str] | None:
    """Older versions flag the resources instead of listing them. A list of none is no choice."""
    if options["level_all_rsrc_flag"] != "N":
        return None
    file, key = options.table.file, options["schedoptions_id"]
    listed = [row for row in file.rows("RSRCLEVELLIST") if row["schedoptions_id"] == key]
    listed = listed or [row for row in file.rows("RSRC") if row["level_flag"] == "Y"]
    return {row["rsrc_id"] for row in listed} or None


def _first_date(row: Row, activities: list[Row]) -> datetime:
    dates = [moment for each in activities for name in _DATED_FIELDS if (moment := each.date(name))]
    if not dates:
        raise row.fault("plan_start_date", "is empty, and no activity has a date; give the project a start")
    return min(dates)
