"""An objective's value in words."""

from tautplan.model import terms
from tautplan.model.objective import TERMS
from tautplan.model.schedule import work_slots
from tautplan.result import Result
from tautplan.wording import counted, show_number

NAMES = {
    "makespan": "makespan",
    "priority": "mean finish of the highest priority",
    "tardiness": "weighted time past due",
    "cost": "cost",
    "peak": "sum of the peaks",
    "smooth": "sum of the squared load",
}
LABELS = {
    "priority": "Priority",
    "tardiness": "Past due",
    "cost": "Cost",
    "peak": "Peaks",
    "smooth": "Unevenness",
}
_LENGTHS = ("makespan", "priority", "tardiness")


def show_value(result: Result, value: float) -> str:
    if result.objective in _LENGTHS:
        return counted(value, "working day" if result.project.dated else "period")
    return show_number(value)


def describe_value(result: Result) -> str:
    """What the value of a result that has a schedule means, and what it compares with."""
    project, name = result.staffed, result.objective
    assert result.schedule is not None
    if name == "tardiness":
        missed = len(terms.tardy_tasks(project, work_slots(project, result.schedule)))
        weighted = ", by their weights" if any(task.weight != 1 for task in project.tasks) else ""
        return f"{missed:,} of {counted(len(terms.due_dates(project)), 'due date')} missed{weighted}"
    if name == "cost":
        overhead = project.overhead * (result.makespan or 0)
        return f"{show_number(overhead)} of it overhead" if overhead else "by the resources' rates"
    if name == "priority" or result.unlevelled is None:
        return NAMES[name]
    before = float(TERMS[name](project, work_slots(project, result.unlevelled)))
    rated = " by their rates" if name == "peak" and any(each.rate for each in project.resources) else ""
    return f"{NAMES[name]}{rated}; {show_number(before)} unlevelled"
