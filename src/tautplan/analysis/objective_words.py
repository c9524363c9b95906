"""An objective's value in words."""

from collections.abc import Iterator
from fractions import Fraction

from tautplan.analysis.words import length, listed
from tautplan.model import terms
from tautplan.model.objective import LOAD_OBJECTIVES, TERMS
from tautplan.model.schedule import work_slots, work_tasks
from tautplan.model.task import NORMAL_PRIORITY, Task
from tautplan.model.values import show_limit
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
_MOST_PARTS = 5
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


def value_sentences(result: Result) -> Iterator[str]:
    """What was minimised, and the tasks or resources that make up most of it. Nothing for the makespan."""
    if result.objective == "makespan" or result.schedule is None or result.value is None:
        return
    name, bound = NAMES[result.objective], show_value(result, result.value_bound)
    proof = "which is the least possible" if result.status == "optimal" else f"and cannot be below {bound}"
    known = f", {proof}" if result.status == "optimal" or result.value_bound else ""
    yield f"The {name} is {show_value(result, result.value)}{known}."
    parts = sorted(_parts(result), key=lambda part: -part[0])
    yield from (f"  {sentence}" for size, sentence in parts[:_MOST_PARTS] if size)


def task_sentences(result: Result, task: Task) -> Iterator[str]:
    """What a task means to the objective."""
    project = result.staffed
    assert result.schedule is not None
    place = result.schedule[task.id]
    if task.due is not None:
        late = project.clock.span(project.clock.tick(task.due), project.clock.tick(place.finish))
        verdict = f"finishes {length(project, late)} past that" if late > 0 else "keeps that"
        yield f"It is due by {show_limit(task.due, day_end=True)}, and {verdict}."
    if (priority := terms.priority_of(project, task)) != NORMAL_PRIORITY:
        side = "above" if priority > NORMAL_PRIORITY else "below"
        yield f"Its priority is {priority}, {side} the usual {NORMAL_PRIORITY}."
    if result.objective == "cost" and task.id not in project.children:
        own = project.task_by_id[task.id]
        costs = [
            show_number(float(terms.mode_cost(project, own, mode))) for mode in range(len(own.all_modes))
        ]
        others = [f"{cost} in mode {mode}" for mode, cost in enumerate(costs, 1) if mode != place.mode]
        yield f"It costs {costs[place.mode - 1]}{f', against {listed(others)}' if others else ''}."


def _parts(result: Result) -> Iterator[tuple[Fraction, str]]:
    project = result.staffed
    assert result.schedule is not None
    slots = work_slots(project, result.schedule)
    if result.objective == "tardiness":
        for task_id, time in terms.tardy_tasks(project, slots).items():
            task = project.task_by_id[task_id]
            weight = f", at a weight of {show_number(task.weight)}" * (task.weight != 1)
            yield (
                time * terms.exactly(task.weight),
                f"Task {task.label} is {length(project, float(time))} past due{weight}.",
            )
    elif result.objective == "cost":
        overhead = terms.exactly(project.overhead) * terms.makespan(project, slots)
        yield overhead, f"The overhead costs {show_number(float(overhead))}."
        for task in work_tasks(project):
            cost = terms.mode_cost(project, task, slots[task.id].mode)
            yield cost, f"Task {task.label} costs {show_number(float(cost))}."
    elif result.objective in LOAD_OBJECTIVES:
        before = dict(terms.peaks(project, work_slots(project, result.unlevelled or result.schedule)))
        for resource, peak in terms.peaks(project, slots):
            shown = f"{show_number(float(peak))}; unlevelled, at {show_number(float(before[resource]))}"
            yield peak * terms.peak_weight(resource), f"{resource.name} peaks at {shown}."
