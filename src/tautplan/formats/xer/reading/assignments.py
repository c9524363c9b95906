"""TASKRSRC: which resource works on an activity, at what rate, and in which part of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from tautplan.formats.xer.file.tables import Row

_ROUNDING = 2  # Minutes by which units divided by a rounded rate can miss the duration.


@dataclass(frozen=True, slots=True)
class Assignment:
    """The work that an assignment has left. Times are working minutes from the activity's remaining start."""

    row: Row
    units: float
    rate: float
    delay: int
    minutes: int | None
    """None where the file does not say, which means the whole activity."""

    def window(self, whole: int) -> tuple[int, int]:
        """The part of an activity of this length that it covers."""
        start = min(self.delay, whole)
        end = whole if self.minutes is None else start + self.minutes
        return start, whole if end >= whole - _ROUNDING else end


def read_assignment(row: Row) -> Assignment:
    """The rate is the larger of the budgeted and the remaining one, so that neither shows an overload."""
    budgeted, units = _amount(row, "target_qty"), _amount(row, "remain_qty")
    if units is None or not (units or row["act_start_date"] or _amount(row, "act_reg_qty")):
        units = budgeted
    planned_rate, remaining_rate = _amount(row, "target_qty_per_hr"), _amount(row, "remain_qty_per_hr")
    if units == 0 or row["act_end_date"]:
        return Assignment(row, 0, 0, 0, None)
    pace = remaining_rate or planned_rate
    lag = _amount(row, "relag_drtn_hr_cnt" if row["relag_drtn_hr_cnt"] else "target_lag_drtn_hr_cnt")
    return Assignment(
        row,
        units=units or 0,
        rate=max(planned_rate or 0, remaining_rate or 0),
        delay=round((lag or 0) * 60),
        minutes=round(units / max(pace, 1e-9) * 60) if units and pace else None,
    )


def peak_rate(assignments: Iterable[Assignment], whole: int) -> float:
    """The most of one resource that an activity uses at once. It can be assigned several times, in turns."""
    changes = []
    for each in assignments:
        start, end = each.window(whole)
        rate = each.rate or each.units * 60 / whole
        changes += [(start, rate), (max(end, start + 1), -rate)]
    return round(max(accumulate(change for _, change in sorted(changes))), 8)


def _amount(row: Row, name: str) -> float | None:
    """P6 allows negative units, which correct costs and hold no resource."""
    value = row.number(name)
    return None if value is None else max(value, 0)
