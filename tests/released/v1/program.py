"""A program written against the first release. It is never edited."""

from datetime import date

import tautplan
from tautplan import Calendar, Link, Mode, Placement, Project, Resource, Task

project = Project(
    tasks=[
        Task("dig", 3, {"crew": 2}),
        Task("fence", 2, {"crew": 2}),
        Task("pour", 1, {"crew": 3}),
        Task("build", 5, {"crew": 1}),
    ],
    resources=[Resource("crew", 3)],
    links=[("dig", "pour"), Link("pour", "build", lag=2)],
)
result = tautplan.solve(project)
assert (result.status, result.makespan) == ("optimal", 11)
print(result.schedule["fence"].start)
result.write("levelled.xlsx")


short_week = Calendar("short week", dict.fromkeys(["mon", "tue", "wed"], ("08:00-12:00", "13:00-17:00")))
plan = Project(
    tasks=[
        Task("weld", modes=[Mode(4, {"crew": 1}), Mode(2, {"crew": 2, "cash": 500})]),
        Task("coat", modes=[Mode(3, {"crew": 1}), Mode(1, {"crew": 2, "cash": 800})]),
        Task("lift", 0.5, {"crane": 1}, deadline=date(2027, 3, 12)),
    ],
    resources=[
        Resource("crew", 2),
        Resource("crane", 1, calendar="short week"),
        Resource("cash", 1000, renewable=False),  # a budget
    ],
    links=[Link("weld", "coat", max_lag=1), ("coat", "lift")],
    start=date(2027, 3, 1),
    calendars=[Calendar("office", holidays=[date(2027, 3, 3)]), short_week],
)
for task, place in tautplan.solve(plan, schedules=2000).schedule.items():
    print(task, place.start, place.finish, place.mode)


def good_enough(progress):
    if progress.makespan is not None and progress.makespan <= 1.5 * progress.lower_bound:
        raise StopIteration


small = tautplan.example("small")
rough = tautplan.solve(small, time_limit=10, progress=good_enough)
better = tautplan.solve(small, schedules=2000, start_from=rough)
assert better.makespan <= rough.makespan


mine = {**result.schedule, "fence": Placement(0, 2)}
(finding,) = tautplan.check(project, mine)
assert (finding.kind, finding.tasks) == ("overload", ("dig", "fence"))

start, finish, mode, resume = result.schedule["pour"]
assert (start, finish, mode, resume) == (3, 4, 1, None)
assert (result.gap, result.unit, result.late, result.interrupted) == (0, "period", (), False)
assert result.to_dict()["makespan"] == result.history[-1].makespan == 11
assert {"id", "start", "finish", "shift", "total_float", "why"} <= result.rows()[0].keys()

analysis = tautplan.analyse(result)
assert analysis.chain == tautplan.explain(result).chain == ("dig", "pour", "build")
assert analysis["pour"].reason.kind == "link" and analysis["pour"].critical
assert not tautplan.check(project, analysis.absorbed("fence"))

crowded = Project([Task("a", 2, {"crew": 1}), Task("b", 2, {"crew": 1})], [Resource("crew")])
(scenario,) = tautplan.what_if(crowded).scenarios
assert (scenario.added, scenario.saving, scenario.proved) == ({"crew": 1}, 2, True)
assert tautplan.solve(crowded.with_capacities({"crew": 2})).makespan == 2
assert [each.makespan for each in tautplan.solve_many([crowded, project], schedules=50)] == [4, 11]
assert tautplan.solve(tautplan.combine([crowded, crowded]), schedules=50).makespan == 8

tautplan.write(plan, "plan.json")
assert tautplan.read("plan.json").tasks == plan.tasks
