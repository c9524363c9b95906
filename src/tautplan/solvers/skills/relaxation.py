"""The project in which needs are plain demands on pools, and nobody in particular is chosen."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace

from tautplan.limits import MAX_NUMBER
from tautplan.model.calendar import WEEKDAYS, Calendar
from tautplan.model.contours import NO_CONTOURS
from tautplan.model.features import CAPACITY_CHANGES
from tautplan.model.fixed import fixed_tasks
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.skills import needs_team
from tautplan.model.task import NO_NEEDS, Mode, Task
from tautplan.model.terms import exactly
from tautplan.model.values import MILLIONTHS, Moment, assign, millionths
from tautplan.model.work import is_even
from tautplan.solvers.skills.pools import Pool
from tautplan.solvers.skills.teams import calendar_ids, follows_calendars, least_price

_OWN = "\0"
"""Begins each id that is added here, and no other."""
_TEAM_COST = Resource(f"{_OWN}cost", None, rate=1)


class Relaxation:
    """A project without needs, with the same tasks, modes and links.

    A task in it works whenever any of its teams could, and costs what its cheapest team does. Work that
    cannot move takes from the pools only `with_fixed`, since such work may overload a resource.
    """

    def __init__(self, project: Project, pools: Sequence[Pool] = (), with_fixed: bool = False) -> None:
        self._original = project
        self._pools = {f"{_OWN}{number}": pool for number, pool in enumerate(pools)}
        self._members = {name: {each.id for each in pool.resources} for name, pool in self._pools.items()}
        self._added = {name: _pooled(name, pool) for name, pool in self._pools.items()}
        self._calendars = {each.id: each for each in project.calendars}
        self._fixed = fixed_tasks(project)
        self._with_fixed = with_fixed
        self.varying: set[str] = set()
        """The tasks whose working time depends on who is chosen. Without any, this is a true relaxation."""
        self.project = self._with(list(map(self._relaxed, project.tasks)), project.links)
        self._add_pausing_tasks()

    def loosened(self) -> Project:
        """A true relaxation in any case: a varying task holds nothing, and nothing delays its finish."""
        if not self.varying:
            return self.project
        loose = self.varying | self.project.children.keys()
        links = [
            replace(link, max_lag=None)
            for link in self.project.links
            if link.lag is not None and (link.to_start or link.successor not in loose)
        ]
        tasks = [self._loosened(task) if task.id in self.varying else task for task in self.project.tasks]
        return self._with(tasks, links)

    def _with(self, tasks: list[Task], links: Sequence[Link]) -> Project:
        """It is not validated, since a pool that is never large enough is for the solver to report."""
        project = copy(self._original)
        assign(project, "tasks", tuple(tasks))
        assign(project, "links", tuple(links))
        assign(project, "resources", (*project.resources, *self._added.values()))
        assign(project, "calendars", tuple(self._calendars.values()))
        return project

    def _relaxed(self, task: Task) -> Task:
        demands = [{**mode.demands, **self._more_demands(task, mode)} for mode in task.all_modes]
        if (
            not task.needs
            and task.saved_start is None
            and demands == [mode.demands for mode in task.all_modes]
        ):
            return task
        return replace(_with_demands(task, demands), needs=NO_NEEDS, saved_start=None, saved_finish=None)

    def _more_demands(self, task: Task, mode: Mode | Task) -> dict[str, float]:
        staffed, more = needs_team(task, mode), {}
        plain = mode.demands if mode.duration and is_even(task) and not task.splittable else {}
        if (staffed or plain) and (self._with_fixed or task.id not in self._fixed):
            for name, pool in self._pools.items():
                needed = sum(units for skill, units in task.needs.items() if staffed and skill in pool.skills)
                held = sum(millionths(units) for each, units in plain.items() if each in self._members[name])
                if needed or held:
                    more[name] = min(needed + held / MILLIONTHS, MAX_NUMBER)
        if staffed:
            if rate := least_price(self._original, task, mode, lambda resource: exactly(resource.rate)):
                self._added[_TEAM_COST.id], more[_TEAM_COST.id] = _TEAM_COST, min(float(rate), MAX_NUMBER)
            more |= dict.fromkeys(map(self._carrier, self._team_calendars(task, mode)), 1)
        return more

    def _team_calendars(self, task: Task, mode: Mode | Task) -> list[list[str | None]]:
        """Groups of calendars, such that every team works only when one calendar of each group does."""
        project = self._original
        if not follows_calendars(project, task):
            return []
        by_skill = [
            list(dict.fromkeys(each.calendar for each in project.qualified.get(skill, ())))
            for skill in task.needs
        ]
        every = list(dict.fromkeys(each for ids in by_skill for each in ids))
        own = calendar_ids(project, task, mode)
        certain = own | {ids[0] for ids in by_skill if len(ids) == 1 and ids[0]}
        times = {project.clock.time_of(*(certain | {each}) - {None} or [None]) for each in every}
        if len(times) > 1 or (task.independent_resources and (any(every) or own)):
            self.varying.add(task.id)
        groups = [ids for ids in by_skill if None not in ids]
        return groups if groups or own or every == [None] else [every]

    def _carrier(self, ids: Sequence[str | None]) -> str:
        """An unlimited resource that works whenever any of these calendars does."""
        name = _OWN + _OWN.join(["calendar", *(each or "" for each in ids)])
        if name not in self._added:
            main = self._original.clock.project_calendar
            self._calendars[name] = _united(name, [self._calendars[each] if each else main for each in ids])
            self._added[name] = Resource(name, None, name="its team", calendar=name)
        return name

    def _add_pausing_tasks(self) -> None:
        """Where a splittable task pauses depends on its own team, and on the teams of fixed work."""
        project = self._original
        fixed = [
            task for task in map(project.task_by_id.__getitem__, self._fixed) if task.actual_finish is None
        ]
        if fixed or CAPACITY_CHANGES in project.features:
            anyone = any(task.needs for task in fixed)
            self.varying |= {task.id for task in project.tasks if task.splittable and (anyone or task.needs)}

    def _loosened(self, task: Task) -> Task:
        if task.must_finish is not None:  # Its start depends on its team, so it can drive nothing here.
            return Task(task.id, parent=task.parent, level_of_effort=True)
        resources, demands = self.project.resource_by_id, []
        for mode in task.all_modes:
            held = [resources[each] for each in mode.demands if resources[each].renewable]
            groups: list[list[str | None]] = [[each.calendar] for each in held if each.calendar]
            if task.independent_resources and groups:
                groups = [[None, task.calendar, *(each.calendar for each in held)]]
            kept = {each: units for each, units in mode.demands.items() if not resources[each].levelled}
            kept = {each: units for each, units in kept.items() if not resources[each].calendar}
            demands.append(kept | dict.fromkeys(map(self._carrier, groups), 1))
        even = replace(task, contours=NO_CONTOURS, independent_resources=False, finish_no_earlier=None)
        return _with_demands(even, demands)


def _with_demands(task: Task, demands: list[dict[str, float]]) -> Task:
    if not task.modes:
        return replace(task, demands=demands[0])
    return replace(
        task, modes=[Mode(mode.duration, each) for mode, each in zip(task.modes, demands, strict=True)]
    )


def _pooled(name: str, pool: Pool) -> Resource:
    def capacity(moment: Moment | None) -> float:
        total = 0
        for resource in pool.resources:
            steps = [units for at, units in resource.changes.items() if moment is not None and at <= moment]  # type: ignore[operator]
            total += millionths([resource.capacity or 0, *steps][-1])
        return min(total / MILLIONTHS, MAX_NUMBER)

    changes = {moment: capacity(moment) for resource in pool.resources for moment in resource.changes}
    label = f"the skill {' or '.join(sorted(pool.skills))}"
    return Resource(name, capacity(None), name=label, changes=changes)


def _united(name: str, calendars: Sequence[Calendar]) -> Calendar:
    def shifts(each: Iterable[Sequence[str]]) -> list[str]:
        return list({shift for own in each for shift in own})

    special = [{**dict.fromkeys(each.holidays, ()), **each.exceptions} for each in calendars]
    return Calendar(
        name,
        {day: shifts(each.week.get(day, ()) for each in calendars) for day in WEEKDAYS},
        name=" or ".join(dict.fromkeys(each.name for each in calendars)),
        exceptions={
            day: shifts(
                days.get(day, each.week.get(WEEKDAYS[day.weekday()], ()))
                for each, days in zip(calendars, special, strict=True)
            )
            for day in set().union(*special)
        },
    )
