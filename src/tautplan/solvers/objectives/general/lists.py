"""The evolution of task lists on the general decoder: its problem, from a project and an objective."""

from dataclasses import replace
from math import floor, ldexp, log2

import numpy as np

from tautplan.model import terms
from tautplan.search.evolution.candidate import Candidate, make_candidate
from tautplan.search.mode_budgets import Reals
from tautplan.search.network import FORWARD
from tautplan.search.run import Run
from tautplan.solvers.general.bounds.lower_bounds import LowerBounds
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.calendars import worked_by
from tautplan.solvers.general.lowering.tables import NEVER, Records, node_of_each_mode
from tautplan.solvers.general.search.objective import INVALID
from tautplan.solvers.general.search.phases import GeneralSearch
from tautplan.solvers.objectives.due_groups import due_groups, make_due_table
from tautplan.solvers.objectives.evolving import ObjectiveEvolution
from tautplan.solvers.objectives.general.evaluator import FINISH_BITS, VALUE_BITS, DueEvaluator, Goal
from tautplan.solvers.objectives.incumbent import Incumbent, Slots
from tautplan.solvers.objectives.portfolio import make_portfolio

_HOPELESS = 0.02
_TARDINESS_STEPS = 500
_HEADROOM_BITS = 3
"""A score tells values apart up to so many doublings of the first."""


def evolve_lists(instance: GeneralInstance, bounds: LowerBounds, incumbent: Incumbent, run: Run) -> None:
    times = instance.times_of(incumbent.slots)
    plain = GeneralSearch(instance, bounds, run).problem()
    tables, goal = instance.tables, _goal(instance, incumbent, times)
    first_mode = tables.nodes.first_mode.astype(np.int64)
    priced = np.flatnonzero(np.maximum.reduceat(goal.mode_cost, first_mode)).astype(np.uint32)
    work = (times.finish - times.start)[: tables.size].astype(float)

    def make_evaluator() -> DueEvaluator:
        general = plain.make_evaluator()
        general = general._replace(backward=general.backward._replace(nodes=general.backward.nodes.copy()))
        portfolio = make_portfolio(instance.network, goal.due, work)
        return DueEvaluator(general, goal, portfolio, general.backward.nodes.release.copy(), priced)

    def lift(best: Candidate) -> Slots | None:
        if best.rank[0] >= INVALID:
            return None
        modes = first_mode.copy()
        modes[: len(best.modes)] += best.modes
        found = instance.repeat(best.lists[FORWARD], modes)
        return None if found.stranded.any() else instance.slots_of(found)

    start = make_candidate(tables.size, instance.has_modes)
    start.lists[FORWARD] = instance.list_by(times.start)
    start.modes[:] = (times.mode - first_mode)[: len(start.modes)]
    problem = replace(plain, make_evaluator=make_evaluator, directions=1)
    ObjectiveEvolution(problem, run, incumbent, start, lift).search()


def _goal(instance: GeneralInstance, incumbent: Incumbent, times: Records) -> Goal:
    project, name, tables = instance.project, incumbent.objective.name, instance.tables
    clock, groups = project.clock, due_groups(project, name)
    calendar = instance.numbering.calendar(clock.project_time)
    ticks = np.array([group.due for group in groups], np.int64)
    due = make_due_table(groups, instance.numbering.work, worked_by(tables.calendars, calendar, ticks))
    costs = _mode_costs(instance) if name == "cost" else np.zeros(len(tables.modes))
    overhead = project.overhead / clock.ticks_per_unit * (name == "cost")
    finish = max(1, incumbent.finish)
    length = max(1, clock.project_time.between(0, finish))
    # The value if every group were as late as the finish, and each task took its dearest mode.
    spread = (
        np.maximum.reduceat(costs, tables.nodes.first_mode).sum() + (overhead + due.weight.sum()) * length
    )
    overdue = (due.weight * (worked_by(tables.calendars, calendar, 0) - due.due).clip(min=0)).sum()
    scale = ldexp(1, VALUE_BITS - _HEADROOM_BITS - floor(log2(spread + overdue or 1)))
    finish_by = incumbent.objective.finish_by
    limit = NEVER if finish_by is None else clock.tick(finish_by)
    first, late = instance.value(times), max(0, incumbent.finish - limit)
    first = first._replace(faults=0, missed=first.missed + (late > 0), tardiness=first.tardiness + late)
    return Goal(
        due=due,
        due_tick=ticks,
        calendar=calendar,
        mode_cost=costs,
        overhead=float(overhead),
        limit=limit,
        first=first,
        scale=scale,
        tardiness_step=1 + max(first.tardiness, finish // 4) // _TARDINESS_STEPS,
        finish_step=1 + (2 * finish >> FINISH_BITS),
        hopeless=float(_HOPELESS * (spread * scale + 1) * 2**FINISH_BITS),
    )


def _mode_costs(instance: GeneralInstance) -> Reals:
    """What each mode costs more than its task's cheapest."""
    project, tables = instance.project, instance.tables
    costs = np.array(
        [
            float(terms.mode_cost(project, task, mode)) if task.modes else 0
            for task, mode in instance.numbering.modes
        ]
    )
    return costs - np.minimum.reduceat(costs, tables.nodes.first_mode)[node_of_each_mode(tables)]  # type: ignore[no-any-return]
