"""Solve a project with needs: choose teams by matching, and bound the result by a relaxation."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from tautplan.limits import MAX_MODES
from tautplan.model.features import PRIORITIES
from tautplan.model.objective import LOAD_OBJECTIVES, MAKESPAN
from tautplan.model.project import Project
from tautplan.model.schedule import last_finish
from tautplan.model.skills import NOBODY, staffed
from tautplan.search.evolution.policy import default_schedules
from tautplan.search.run import Outcome, Run
from tautplan.solvers.skills.bounds import load_bound, work_bound
from tautplan.solvers.skills.incumbent import Incumbent, Slots
from tautplan.solvers.skills.listing import Listing, all_teams, chosen_teams
from tautplan.solvers.skills.masks.lowering import suits_masks
from tautplan.solvers.skills.pools import Pool, find_pools
from tautplan.solvers.skills.relaxation import Relaxation
from tautplan.solvers.skills.teams import tasks_with_teams

PlainSolver = Callable[[Project, Run, Slots | None], Outcome]
"""Solves a project without needs, for the run's objective."""

_FIRST_SHARE, _RELAXED_SHARE, _LOOSENED_SHARE, _SEARCH_SHARE = 0.02, 0.15, 0.03, 0.6
_FEW_TEAMS, _FEW_TASKS = 24, 40


class TeamSearch(Protocol):
    """A search that chooses teams as it places tasks. `cost` compares its speed with the classic one's."""

    cost: float

    def search(self, run: Run, order: Slots | None, lower_bound: int) -> Slots | None:
        """The best schedule that it has found in any call. It starts from the order of a given one."""


def solve_skills(project: Project, run: Run, start: Slots | None, solve_plain: PlainSolver) -> Outcome:
    """A first schedule, the relaxation, the search from the relaxation's order, and a closing search."""
    if not tasks_with_teams(project):
        return solve_plain(staffed(project, None), run, start)
    pools, best = find_pools(project), Incumbent(project, run)
    fast = run.objective.name == "makespan" and suits_masks(project)
    teams = _team_search(project, pools, run, fast)
    run.default_to(max(100, round(default_schedules(len(project.tasks)) / teams.cost)))
    best.offer(start)
    with best.phase(_FIRST_SHARE) as inner:
        best.offer(teams.search(inner, start, 0))
    order = _relax(best, pools, solve_plain)
    few = len(project.tasks) <= _FEW_TASKS
    closing = not fast or PRIORITIES in project.features or (few and all_teams(project, None, _FEW_TEAMS))
    if not (best.settled or run.over):
        with best.phase(_SEARCH_SHARE if closing else 1) as inner:
            best.offer(teams.search(inner, order, best.lower_bound))
    chosen = best.slots or (None if best.impossible else best.draft)
    # A proved makespan leaves the closing search to order priorities, and to move few tasks.
    if closing and chosen and not (best.settled and fast and PRIORITIES not in project.features):
        listing = all_teams(project, chosen, _FEW_TEAMS) if few and not best.settled else None
        if best.slots is None or not run.over:
            _close(best, listing or chosen_teams(project, chosen), solve_plain)
    best.report(run)
    return best.outcome


def prove_skills(project: Project, run: Run, start: Slots | None, solve_plain: PlainSolver) -> Outcome | None:
    """The prover knows modes but not skills. None if the teams cannot all be listed."""
    if (listing := all_teams(project, None, MAX_MODES)) is None:
        return None
    outcome = solve_plain(listing.project, run, start and listing.lower(start))
    return replace(outcome, slots=outcome.slots and listing.lift(outcome.slots))


def _team_search(project: Project, pools: list[Pool], run: Run, fast: bool) -> TeamSearch:
    """Only the one in use is imported, and so compiled."""
    if fast:
        from tautplan.solvers.skills.masks.search import MaskSearch

        return MaskSearch(project, pools)
    from tautplan.solvers.skills.general.search import StaffingSearch

    return StaffingSearch(project, pools, run.objective)


def _relax(best: Incumbent, pools: list[Pool], solve_plain: PlainSolver) -> Slots | None:
    """Raise the bounds, and return a schedule whose order is worth following."""
    project, objective = best.project, best.run.objective
    relaxation = Relaxation(project, pools, with_fixed=best.slots is not None and not best.overloads)
    if on_loads := objective.name in LOAD_OBJECTIVES:  # The load of a pool says little of its members'.
        best.value_bound, objective = load_bound(project, objective.name), MAKESPAN
    start = None
    if best.slots and not relaxation.varying:
        start = {task: slot._replace(assigned=NOBODY) for task, slot in best.slots.items()}
    # Where pools do not overlap, most of the relaxation's schedules can be staffed, and it is far faster.
    members = [each.id for pool in pools for each in pool.resources]
    close = len(set(members)) == len(members) and not relaxation.varying and objective == best.run.objective
    with best.phase(_SEARCH_SHARE if close else _RELAXED_SHARE, objective, relaxed=True) as inner:
        outcome = solve_plain(relaxation.project, inner, start)
    order = outcome.slots
    if relaxation.varying:
        with best.phase(_LOOSENED_SHARE, objective, relaxed=True) as inner:
            outcome = solve_plain(relaxation.loosened(), inner, None)
        if best.slots:
            best.lower_bound = work_bound(project, relaxation.project, pools, last_finish(best.slots))
    best.learn(outcome, values=not on_loads)
    return order


def _close(best: Incumbent, listing: Listing, solve_plain: PlainSolver) -> None:
    """The plain solvers know every rule, can delay tasks to flatten loads, and prove small cases."""
    with best.phase(1, best.run.objective) as inner:
        outcome = solve_plain(listing.project, inner, best.slots and listing.lower(best.slots))
    best.offer(outcome.slots and listing.lift(outcome.slots))
    if listing.complete:
        best.learn(outcome)
