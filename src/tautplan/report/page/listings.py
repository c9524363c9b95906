"""The page's plain tables: the critical chain, the resources and the budgets."""

from collections.abc import Mapping
from typing import NamedTuple

from tautplan.model.resource import Resource
from tautplan.model.schedule import work_tasks
from tautplan.model.task import Task
from tautplan.report.chart import Chart
from tautplan.report.load_series import NO_LOAD, Load, capacity_series, time_over
from tautplan.report.summary import show_day, show_last_day, task_title
from tautplan.result import Result
from tautplan.wording import show_number


class Line(NamedTuple):
    """One line of a listing."""

    name: str
    cells: list[str]
    task: int | None = None
    """The position of the task that a click on the name selects."""


class Listing(NamedTuple):
    """A list that the page shows under a heading."""

    titles: list[str]
    rows: list[Line]


def chain_listing(chart: Chart, position: Mapping[str, int]) -> Listing:
    rows = []
    if (analysis := chart.analysis) is not None:
        moment = chart.project.clock.moment
        for task_id in analysis.chain:
            slot = chart.slots[task_id]
            start = show_day(moment(slot.start))
            finish = show_last_day(moment(slot.finish)) if slot.start < slot.finish else start
            name = task_title(chart.project.task_by_id[task_id])
            rows.append(Line(name, [start, finish, chart.why(task_id)], position[task_id]))
    return Listing(["Task", "Start", "Finish", "Why it is not earlier"], rows)


def usage_listing(chart: Chart) -> Listing:
    unit = "Days" if chart.project.dated else "Periods"
    titles = ["Resource", "Capacity", "Peak, unlevelled", f"{unit} over, unlevelled"]
    if chart.levelled:
        titles += ["Peak, levelled", f"{unit} over, levelled", "Use"]
    return Listing(titles, [Line(each.name, _usage(chart, each)[: len(titles) - 1]) for each in chart.loaded])


def _usage(chart: Chart, resource: Resource) -> list[str]:
    def figures(load: Load) -> list[str]:
        return [show_number(load.peak), show_number(time_over(chart.project, resource, load))]

    after = chart.loads.get(resource.id, NO_LOAD)
    units = [units for _, units in capacity_series(chart.project, resource, *chart.span)]
    extremes = sorted({min(units), max(units)}) if units else []
    capacity = " to ".join(map(show_number, extremes)) or "no limit"
    use = "" if after.use is None else f"{after.use:.0%}"
    return [capacity, *figures(chart.loads_before[resource.id]), *figures(after), use]


def budget_listing(result: Result) -> Listing:
    """Without a schedule, the least that any choice of modes could use shows which budget is short."""
    project, schedule = result.staffed, result.schedule

    def need(task: Task, budget: Resource) -> float:
        all_modes = task.all_modes if schedule is None else [task.all_modes[schedule[task.id].mode - 1]]
        return min(mode.demands.get(budget.id, 0) for mode in all_modes)

    rows = []
    for budget in (resource for resource in project.resources if not resource.renewable):
        used = sum(need(task, budget) for task in work_tasks(project))
        if budget.capacity is None:
            rows.append(Line(budget.name, ["no limit", show_number(used), ""]))
        else:
            figures = budget.capacity, used, round(budget.capacity - used, 6) or 0
            rows.append(Line(budget.name, list(map(show_number, figures))))
    return Listing(["Budget", "Available", "Least needed" if schedule is None else "Used", "Left"], rows)
