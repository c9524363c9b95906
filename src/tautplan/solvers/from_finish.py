"""Schedule from a finish date: find the last start from which the project ends by it."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from tautplan.model.features import NEEDS
from tautplan.model.fixed import fixed_tasks
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, last_finish, to_schedule
from tautplan.model.values import show_limit
from tautplan.search.run import Outcome, Run
from tautplan.solvers.general.bounds.lower_bounds import LowerBounds
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.repair import repair
from tautplan.solvers.skills.relaxation import Relaxation

Slots = Mapping[str, Slot]

_SHARES = (0.25, 1.0)
"""Of the budget that is left. The first search finds about the right start, from which the second goes on."""
_MOST_MOVES = 12


def solve_from_finish(
    project: Project, run: Run, start: Slots | None, search: Callable[[Project, Run, Slots | None], Outcome]
) -> tuple[Project, Outcome]:
    """The project with its new start, and its schedule."""
    for share in _SHARES:
        with run.phase(share) as inner:
            inner.objective = run.objective
            outcome = search(project, inner, start)
        if outcome.slots is None:
            return project, outcome
        moved, start = _move_start(project, outcome.slots)
        if moved is not project:
            project, bounds = moved, LowerBounds(GeneralInstance(_without_needs(moved)))
            outcome = Outcome(start, bounds.finish, bounds.critical_path, warnings=outcome.warnings)
        elif last_finish(start) <= outcome.lower_bound:
            break
        if run.over:
            break
    if start and project.finish and _overrun(project, start) > 0:
        warning = (
            f"The project is scheduled from its finish, {show_limit(project.finish, day_end=True)}, but no "
            "earlier start lets it end by then: a date, progress or the status date holds it."
        )
        outcome = replace(outcome, warnings=(*outcome.warnings, warning))
    return project, outcome


def _without_needs(project: Project) -> Project:
    return Relaxation(project).loosened() if NEEDS in project.features else project


def _overrun(project: Project, slots: Slots) -> int:
    """The working ticks past the project's finish. A tick in free time counts as one."""
    assert project.finish is not None
    clock, last = project.clock, last_finish(slots)
    over = clock.project_time.between(clock.tick(project.finish), last)
    return max(over, 1) if last > clock.tick(project.finish) else over


def _move_start(project: Project, slots: Slots) -> tuple[Project, Slots]:
    """Move the start by the overrun, for as long as that brings the end nearer to the finish date."""
    for _ in range(_MOST_MOVES):
        clock, over = project.clock, _overrun(project, slots)
        tick = clock.project_time.latest(clock.project_time.worked(0) - over)
        if over < 0:
            tick = min([tick, *(slots[task].start for task in fixed_tasks(project))])
        if not over or (over < 0 and tick <= 0):
            break
        moved = replace(project, start=clock.moment(tick))  # type: ignore[arg-type]
        if (repaired := repair(moved, to_schedule(project, slots))) is None:
            break
        left = _overrun(moved, repaired)
        if left >= over if over > 0 else left > 0:
            break
        project, slots = moved, repaired
    return project, slots
