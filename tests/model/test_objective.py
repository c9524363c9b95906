from datetime import date, datetime
from fractions import Fraction

from tautplan import Calendar, Placement, Project, Resource, Task
from tautplan.model.objective import MAKESPAN, Objective
from tautplan.model.schedule import Slot, work_slots


def test_deadlines_come_before_the_value_and_the_value_before_the_finish():
    project = Project([Task("a", 1, deadline=2), Task("b", 1, due=1), Task("c", 1, priority=900)])
    starts = [(0, 0, 0), (0, 0, 5), (0, 1, 0), (2, 0, 0), (3, 0, 0), (2, 0, 9)]
    schedules = [
        {task: Slot(start, start + 1) for task, start in zip("abc", each, strict=True)} for each in starts
    ]
    ranks = [Objective("tardiness", finish_by=9).rank(project, each) for each in schedules]
    assert ranks == sorted(set(ranks))
    assert ranks[-1][:2] == (2, 2)
    assert MAKESPAN.rank(project, schedules[2]) < MAKESPAN.rank(project, schedules[1])


def test_values_count_working_days_and_each_calendars_own_hours():
    mornings = Calendar("mornings", week={"mon": ["08:00-12:00"], "fri": ["08:00-12:00"]})
    project = Project(
        [
            Task("long", 2, {"crew": 1, "cash": 10}, due=date(2027, 3, 5), weight=0.1),
            Task("short", 1, {"crew": 2}, calendar="mornings", contours={"crew": [(0, 0.5, 2), (0.5, 1, 1)]}),
        ],
        [Resource("crew", 5, rate=100), Resource("cash", None, renewable=False, rate=0.3)],
        start=date(2027, 3, 5),
        calendars=[Calendar("office"), mornings],
        overhead=7,
    )
    friday = datetime(2027, 3, 5, 8)
    ends = {"long": datetime(2027, 3, 8, 17), "short": datetime(2027, 3, 8, 12)}
    slots = work_slots(project, {task: Placement(friday, end) for task, end in ends.items()})
    values = {name: Objective(name).value(project, slots) for name in ("tardiness", "cost", "peak", "smooth")}
    assert values == {
        "tardiness": Fraction(1, 10),
        "cost": 2 * 100 + 1.5 * 100 + 3 + 2 * 7,
        "peak": 3 * 100,
        "smooth": (3**2 + 1 + 2**2 + 1) / 2,
    }
