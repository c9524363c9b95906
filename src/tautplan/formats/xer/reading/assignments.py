"""TASKRSRC: which resource works on an activity, at what rate, and in which part of it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from tautplan.formats.xer.file.tables import Row
from tautplan.limits import MAX_NUMBER

_ROUNDING = 2  # Minutes by which units divided by a rounded rate can miss the duration.
_CURVE_STEPS = 20

Periods = Sequence[tuple[float, float]]
"""A curve: the relative length of each period, and its share of the units."""


class Stretch(NamedTuple):
    """A part of an activity, in working minutes from its remaining start, and the units at work in it."""

    start: int
    end: int
    rate: float


@dataclass(frozen=True, slots=True)
class Assignment:
    """The work that an assignment has left. Times are working minutes from the activity's remaining start."""

    row: Row
    units: float
    rate: float
    delay: int
    minutes: int | None
    """None where the file does not say, which means the whole activity."""
    curve: Periods = ()

    def window(self, whole: int) -> tuple[int, int]:
        """The part of an activity of this length that it covers."""
        start = min(self.delay, whole)
        end = whole if self.minutes is None else start + self.minutes
        return start, whole if end >= whole - _ROUNDING else end

    def stretches(self, whole: int) -> Iterator[Stretch]:
        start, end = self.window(whole)
        start, end = min(start, whole - 1), max(end, min(start + 1, whole))
        if not (self.curve and self.units):
            yield Stretch(start, end, self.rate or self.units * 60 / (end - start))
            return
        lengths, shares = zip(*self.curve, strict=True)
        edges = [
            start + round((end - start) * done / sum(lengths)) for done in accumulate(lengths, initial=0)
        ]
        for (low, high), (length, share) in zip(pairwise(edges), self.curve, strict=True):
            if low < high:
                # From the exact length, so that a flat stretch stays flat although its edges are rounded.
                hours = (end - start) * length / sum(lengths) / 60
                yield Stretch(low, high, self.units * share / sum(shares) / hours)


def read_assignment(row: Row, curves: Mapping[str, Row] | None = None) -> Assignment:
    """The rate is the larger of the budgeted and the remaining one, so that neither shows an overload."""
    budgeted, units = _amount(row, "target_qty"), _amount(row, "remain_qty")
    if units is None or not (units or row["act_start_date"] or _amount(row, "act_reg_qty")):
        units = budgeted
    planned_rate, remaining_rate = _amount(row, "target_qty_per_hr"), _amount(row, "remain_qty_per_hr")
    if units == 0 or row["act_end_date"]:
        return Assignment(row, 0, 0, 0, None)
    pace = remaining_rate or planned_rate
    lag = _amount(row, "relag_drtn_hr_cnt" if row["relag_drtn_hr_cnt"] else "target_lag_drtn_hr_cnt")
    minutes = round(units / max(pace, 1e-9) * 60) if units and pace else None
    if curve := _manual_curve(row):
        hours, amounts = zip(*curve, strict=True)
        minutes, units = round(sum(hours) * 60), sum(amounts)
    elif units and (named := (curves or {}).get(row["curv_id"])):
        curve = _rest_of_curve(named, min(1, units / (budgeted or units)))
    rate = max(planned_rate or 0, remaining_rate or 0)
    return Assignment(row, units or 0, rate, round((lag or 0) * 60), minutes, curve)


def contour_of(assignments: Iterable[Assignment], whole: int) -> list[Stretch]:
    """What an activity uses of one resource, which can be assigned several times."""
    changes: Counter[int] = Counter()
    for start, end, rate in (each for assignment in assignments for each in assignment.stretches(whole)):
        changes[start] += round(rate * 10**8)
        changes[end] -= round(rate * 10**8)
    edges = sorted(edge for edge, change in changes.items() if change)
    loads = accumulate(changes[edge] for edge in edges)
    return [Stretch(*span, load / 10**8) for span, load in zip(pairwise(edges), loads, strict=False) if load]


def _manual_curve(row: Row) -> Periods:
    """Periods planned by hand are written as units:hours;units:hours."""
    if ":" not in (text := row["remain_crv"].replace(",", ".")):
        return ()
    try:
        pairs = [part.split(":") for part in text.split(";") if part]
        periods = [(float(hours), max(0.0, float(units))) for units, hours in pairs]
    except ValueError:
        periods = []
    if not periods or not all(0 <= hours <= MAX_NUMBER and units <= MAX_NUMBER for hours, units in periods):
        raise row.fault("remain_crv", "is no list of units:hours; plan its periods again")
    return _with_work(periods)


def _rest_of_curve(curve: Row, left: float) -> Periods:
    """The part of a curve that holds the share of units that is left. Its 0% point joins the next."""
    first, *shares = (_amount(curve, f"pct_usage_{step}") or 0 for step in range(_CURVE_STEPS + 1))
    shares[0] += first
    done, periods = (1 - left) * sum(shares), []
    for share in shares:
        used = min(share, done)
        if not done or used < share:
            periods.append((1 - used / share if used else 1, share - used))
        done -= used
    return _with_work(periods)


def _with_work(periods: Periods) -> Periods:
    periods = [(length, share) for length, share in periods if length > 1e-6]
    return periods if any(share for _, share in periods) else ()


def _amount(row: Row, name: str) -> float | None:
    """P6 allows negative units, which correct costs and hold no resource."""
    value = row.number(name)
    return None if value is None else max(value, 0)
