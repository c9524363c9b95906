"""Small results whose dates can be worked out on paper."""

from datetime import date, datetime

from tautplan import Link, Mode, Placement, Project, Resource, Result, Schedule, Task, solve

AWKWARD_NAMES = [
    "<script>window.ran = 1</script>",
    "<b>bold</b>",
    "{{7*7}}",
    "=1+1",
    "[red]x[/red] :smile:",
    "$5 to $6 \\alpha",
    "<!-- &amp; \"'",
    "기초 공사",
]
SEARCH = {"lower_bound": 5, "critical_path": 2, "method": "auto", "seed": 1, "schedules": 1, "seconds": 0}


def shed(deadline=None):
    """The one carpenter does the walls, 1 to 3 March, the roof to 8 March, and the door to 9 March."""
    tasks = [
        Task("B", name="Build"),
        Task("W", 3, {"C": 1}, name="Walls", parent="B"),
        Task("R", 3, {"C": 1}, name="Roof", parent="B"),
        Task("D", 1, {"C": 1}, name="Door", parent="B", deadline=deadline),
        Task("F", 2, {"P": 1}, name="Façade paint"),
        Task("H", name="Handover"),
    ]
    resources = [Resource("C", 1, name="Carpenter"), Resource("P", 2, name="Painter")]
    links = [("W", "R"), ("W", "D"), ("R", "H"), ("D", "H"), ("F", "H"), Link("R", "D", "SS")]
    start = datetime(2027, 3, 1, 8)
    project = Project(tasks, resources, links, name="Shed", start=start, warnings=["2 costs are ignored."])
    return solve(project, schedules=50)


def late_shed():
    return shed(deadline=date(2027, 3, 3))


def queue(size):
    """Tasks of two periods that take turns on one machine."""
    tasks = [Task(f"T{at}", 2, {"M": 1}, name=f"Job {at}") for at in range(size)]
    return solve(Project(tasks, [Resource("M", 1)]), schedules=5)


def awkward():
    tasks = [Task(str(at), 1, {"M": 1}, name=name) for at, name in enumerate(AWKWARD_NAMES)]
    resources = [Resource("M", 1, name="<i>crane</i>")]
    project = Project(tasks, resources, name="</title><u>plan", warnings=["<s>warning</s>"])
    return solve(project, schedules=5)


def with_modes(cash):
    """With 10 to spend only one task can be hurried; with less than 4 neither can be done."""
    modes = [Mode(4, {"M": 1, "cash": 2}), Mode(1, {"M": 1, "cash": 8})]
    tasks = [Task("a", modes=modes), Task("b", modes=modes)]
    resources = [Resource("M", 1), Resource("cash", cash, renewable=False)]
    project = Project(tasks, resources, [Link("a", "b", max_lag=2)])
    if cash < 4:
        reason = f"The cheapest modes need 4 of cash, which has {cash}."
        return Result(
            status="infeasible", makespan=None, schedule=None, reason=reason, project=project, **SEARCH
        )
    schedule = Schedule(a=Placement(0, 1, mode=2), b=Placement(1, 5, mode=1))
    return Result(status="optimal", makespan=5, schedule=schedule, project=project, **SEARCH)


def shaped():
    """A split task that needs the pump on its first day only, a welder chosen by skill, and a foreman."""
    shape = {"contours": {"Pump": [(0, 1, 1)]}, "pauses": [(2, 3)]}
    tasks = [
        Task("site", demands={"Foreman": 1}),
        Task("pour", 4, parent="site", priority=900, due=6, weight=2, **shape),
        Task("weld", 3, parent="site", needs={"welding": 1}),
    ]
    resources = [Resource("Foreman", 1), Resource("Pump", 1), Resource("Kim", 1, skills=["welding"])]
    welding = Placement(0, 3, assigned={"welding": ["Kim"]})
    schedule = Schedule(site=Placement(0, 7), pour=Placement(0, 7), weld=welding)
    figures = {"objective": "tardiness", "value": 2, "value_bound": 2, "status": "optimal", "makespan": 7}
    return Result(schedule=schedule, project=Project(tasks, resources), **figures, **SEARCH)
