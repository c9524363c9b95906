"""A project whose modes are teams, for the solvers that know nothing of skills."""

from collections import Counter
from collections.abc import Mapping
from copy import copy
from dataclasses import replace

from tautplan.limits import MAX_MODES
from tautplan.model.fixed import fixed_tasks
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.model.skills import NOBODY, demands_with, needs_team, team_units, with_team
from tautplan.model.task import NO_NEEDS, Mode, Task
from tautplan.model.values import assign
from tautplan.solvers.skills.teams import few_teams, tasks_with_teams, team_of

Slots = Mapping[str, Slot]
Option = tuple[int, Counter[str]]
"""One of a task's own modes, and a team for it."""


class Listing:
    """Each task with needs has a mode for each of its options.

    If the listing is `complete` it is the same problem, so what is proved of it is true of the project.
    """

    def __init__(self, project: Project, options: Mapping[str, list[Option]], complete: bool) -> None:
        self._original, self._options, self.complete = project, options, complete
        self.project = copy(project)
        assign(self.project, "tasks", tuple(map(self._listed, project.tasks)))

    def _listed(self, task: Task) -> Task:
        if not task.needs:
            return task
        options = self._options.get(task.id) or [(0, Counter())]
        if len(options) == 1 and not task.modes:
            return with_team(task, team_of(self._original, task, options[0][1]))
        own = task.all_modes
        modes = [Mode(own[mode].duration, demands_with(own[mode], units)) for mode, units in options]
        return replace(task, duration=0, demands={}, modes=modes, needs=NO_NEEDS)

    def lower(self, slots: Slots) -> dict[str, Slot]:
        """A schedule of the project, whose teams must be listed."""
        lowered = dict(slots)
        for task_id, options in self._options.items():
            slot = slots[task_id]
            mode = options.index((slot.mode, team_units(slot.assigned)))
            lowered[task_id] = slot._replace(mode=mode, assigned=NOBODY)
        return lowered

    def lift(self, slots: Slots) -> dict[str, Slot]:
        lifted = dict(slots)
        for task_id, options in self._options.items():
            mode, units = options[slots[task_id].mode]
            team = team_of(self._original, self._original.task_by_id[task_id], units) if units else NOBODY
            lifted[task_id] = slots[task_id]._replace(mode=mode, assigned=team)
        return lifted


def chosen_teams(project: Project, chosen: Slots) -> Listing:
    """Each task keeps its mode and its team, if it has needs."""
    return Listing(
        project, {task.id: [_option(chosen[task.id])] for task in tasks_with_teams(project)}, False
    )


def all_teams(project: Project, chosen: Slots | None, most: int) -> Listing | None:
    """None if a task has more options than `most`, or if nothing is chosen for one that cannot have modes."""
    options, complete, rigid = {}, True, _rigid_tasks(project)
    for task in tasks_with_teams(project):
        own = _all_options(project, task, 1 if task.id in rigid else min(most, MAX_MODES))
        if own is None:
            if chosen is None or task.id not in rigid:
                return None
            own, complete = [_option(chosen[task.id])], False
        options[task.id] = own
    return Listing(project, options, complete)


def _option(slot: Slot) -> Option:
    return slot.mode, team_units(slot.assigned)


def _all_options(project: Project, task: Task, most: int) -> list[Option] | None:
    options: list[Option] = []
    for number, mode in enumerate(task.all_modes):
        teams = few_teams(project, task, mode, most) if needs_team(task, mode) else [Counter()]
        if teams is None or len(options) + len(teams) > most:
            return None
        options += [(number, team) for team in teams]
    return options


def _rigid_tasks(project: Project) -> set[str]:
    """Those that cannot have modes. A pinned task can, but a solver would let it overload its team."""
    shaped = {
        task.id for task in project.tasks if task.contours or task.pauses or task.actual_start is not None
    }
    return fixed_tasks(project) | shaped | {link.predecessor for link in project.links if link.percent}
