"""The plan's one calendar. GanttProject counts whole days, which get the usual office hours."""

from datetime import date

from lxml.etree import _Element as Element

from tautplan.errors import InputError
from tautplan.formats.ganttproject.attributes import flag, number, text
from tautplan.formats.tally import Tally
from tautplan.model.calendar import OFFICE_HOURS, WEEKDAYS, Calendar

_LEAP_YEAR = 2000


def read_calendar(root: Element, years: range, warnings: Tally) -> Calendar:
    """A holiday without a year recurs in each of the `years`, unless that day has an entry of its own."""
    week = root.find("calendars//default-week")
    weekend = WEEKDAYS[5:] if week is None else [day for day in WEEKDAYS if flag(week, day)]
    shown_only = root.find("calendars//only-show-weekends")
    if shown_only is not None and flag(shown_only, "value"):
        weekend = []
    if len(weekend) == len(WEEKDAYS):
        raise InputError("Every day of the week is a weekend day; choose the working days in GanttProject.")
    recurring: dict[date, bool] = {}
    single: dict[date, bool] = {}
    for entry in root.iterfind("calendars//date"):
        kind, recurs = text(entry, "type").upper() or "HOLIDAY", not text(entry, "year")
        try:
            day = date(
                int(number(entry, "year", _LEAP_YEAR)),
                int(number(entry, "month")),
                int(number(entry, "date")),
            )
        except (ValueError, OverflowError):
            warnings.add("Holidays without a valid date are left out", f"line {entry.sourceline}", "entry")
            continue
        if recurs and kind == "HOLIDAY":
            recurring[day] = False
        elif not recurs and kind in ("HOLIDAY", "WORKING_DAY"):
            single[day] = kind == "WORKING_DAY"
    working = {each: False for day in recurring for year in years if (each := _in_year(day, year))} | single
    return Calendar(
        "Standard",
        {day: OFFICE_HOURS for day in WEEKDAYS if day not in weekend},
        holidays=[day for day, works in working.items() if not works],
        exceptions={day: OFFICE_HOURS for day, works in working.items() if works},
    )


def _in_year(day: date, year: int) -> date | None:
    try:
        return day.replace(year=year)
    except ValueError:
        return None
