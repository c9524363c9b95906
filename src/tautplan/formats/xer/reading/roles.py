"""Assignments that name a role and no resource, as needs for a skill."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import floor, inf

from tautplan.formats.tally import Tally
from tautplan.formats.xer.reading import remarks
from tautplan.formats.xer.reading.activities import Activity
from tautplan.formats.xer.reading.assignments import contour_of
from tautplan.model.resource import Resource
from tautplan.model.task import Task


def with_needs(
    tasks: Sequence[Task], resources: Sequence[Resource], activities: Mapping[str, Activity], tally: Tally
) -> list[Task]:
    """A role that the resources cannot fill is left out, so that it never makes a plan infeasible."""
    skilled = [each for each in resources if each.skills]
    return [
        _with_needs(task, activity, skilled, tally)
        if (activity := activities.get(task.id)) and activity.roles and activity.minutes
        else task
        for task in tasks
    ]


def _with_needs(task: Task, activity: Activity, skilled: list[Resource], tally: Tally) -> Task:
    free = {each.id: _free_units(each, task) for each in skilled}
    needs = {}
    for skill, assignments in activity.roles.items():
        able = [each.id for each in skilled if skill in each.skills]
        contour = contour_of(assignments, activity.minutes)
        units = round(contour[0].rate) if contour else 0
        if activity.spanning:
            tally.add(remarks.SPANNING_WORK, activity.label, "activity")
        elif sum(free[each] for each in able) < max(1, units):
            tally.add(remarks.ROLE_UNSTAFFED, activity.label, "activity")
        elif contour != [(0, activity.minutes, units)] or activity.independent:
            tally.add(remarks.ROLE_IN_PART, activity.label, "activity")
        else:
            needs[skill] = units
            for each in able:
                taken = min(free[each], units)
                free[each], units = free[each] - taken, units - int(taken)
    return replace(task, needs=needs) if needs else task


def _free_units(resource: Resource, task: Task) -> float:
    """The whole units that a resource has in the end, beside those that the task names."""
    if resource.capacity is None:
        return inf
    last = [resource.capacity, *resource.changes.values()][-1]
    return max(0, floor(last - task.demands.get(resource.id, 0)))
