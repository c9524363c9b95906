"""`what_if` and its answer."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from datetime import date

from tautplan.analysis.scenarios.finish_by import FinishBy
from tautplan.analysis.scenarios.savings import try_each
from tautplan.analysis.scenarios.trials import Effort, Trial, Trials, rank
from tautplan.analysis.scenarios.units import Added, binding_resources
from tautplan.errors import InputError
from tautplan.model import terms
from tautplan.model.features import COSTS
from tautplan.model.objective import Objective, finish_moment
from tautplan.model.project import Project, find_resources
from tautplan.model.schedule import last_finish, work_slots
from tautplan.model.values import FrozenMap, Moment
from tautplan.result import Result
from tautplan.search.budget import SearchBudget
from tautplan.search.methods import Grasp, method_name
from tautplan.solve import solve

MOST_SCENARIOS = 24
_TASKS_DECODED = 3_000_000
_MOST_SCHEDULES = 30_000


@dataclass(frozen=True)
class Scenario:
    """Added units, and a checked schedule that uses them."""

    added: Mapping[str, int]
    """The units, by resource id."""
    saving: float | None
    """How much shorter than the base it is, in the result's unit; None if the base has no schedule."""
    proved: bool
    """The schedule beats the base's lower bound, so no search could make up for the added units."""
    result: Result = field(repr=False)
    """Its `project` has the raised capacities."""
    cost: float | None = None
    """How much more it costs than the base; None without rates or an overhead."""

    @property
    def cost_per_saving(self) -> float | None:
        """What each period or working day saved costs. Below 0, the saved overhead pays for the units."""
        return self.cost / self.saving if self.cost is not None and self.saving and self.saving > 0 else None


@dataclass(frozen=True)
class WhatIf:
    """The answer of `what_if`."""

    base: Result
    """The best schedule found without added units. It may be better than the one given."""
    scenarios: tuple[Scenario, ...]
    """One for each resource that binds, the greatest saving first."""
    untried: tuple[str, ...] = ()
    """The ids of resources that bind, but were too many to try."""
    finish_by: Moment | None = None
    plan: Scenario | None = None
    """The added units that meet `finish_by`."""
    reason: str = ""
    """Why there is no `plan`."""


def what_if(
    base: Result | Project,
    *,
    finish_by: Moment | date | str | None = None,
    resources: Iterable[str] | None = None,
    method: str | Grasp = "auto",
    time_limit: float | None = None,
    schedules: int | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    executor: Executor | None = None,
    on_search: Callable[[int], object] | None = None,
) -> WhatIf:
    """The time saved by one more unit of each resource that binds, and the units that meet `finish_by`.

    A project is solved first. `resources` names the only ones that may grow. The limits hold for each of
    the many searches, which run on this machine's cores or on `executor`; `on_search` gets their count.
    """
    if not isinstance(base, Result | Project):
        raise InputError(
            f"what_if needs a Result or a Project, not {base!r}; read a file with tautplan.read."
        )
    project = base if isinstance(base, Project) else base.project
    budget = SearchBudget(time_limit, schedules, iterations, seed, threads)
    allowed = growable(project, resources)
    target = None if finish_by is None else finish_moment(project, finish_by)
    if isinstance(base, Project):
        base = solve(base, method=method, **budget.keywords)
        if base.interrupted:
            raise KeyboardInterrupt
    if method_name(method) == "auto" and budget.unlimited:
        budget = replace(
            budget, schedules=min(_MOST_SCHEDULES, 10 + _TASKS_DECODED // (len(project.tasks) + 1))
        )
    trials = Trials(base, Effort(method, budget, executor, on_search))
    binding = [] if base.schedule is None else binding_resources(base, allowed)
    most = MOST_SCENARIOS if resources is None else len(binding)
    singles = try_each(trials, binding[:most])
    plan, reason = None, ""
    if target is not None:
        search = FinishBy(trials, allowed, project.clock.tick(target))
        plan, reason = search.search(singles), search.reason
    scenarios = sorted((_scenario(trials, each) for each in singles), key=lambda each: rank(each.result))
    met = None if plan is None else _scenario(trials, plan, improve=False)
    return WhatIf(trials.base, tuple(scenarios), tuple(binding[most:]), target, met, reason)


def growable(project: Project, names: Iterable[str] | None) -> list[str]:
    """The ids of the named resources, or of all that have a capacity."""
    if names is None:
        return [each.id for each in project.resources if each.capacity is not None]
    names = [names] if isinstance(names, str) else names
    named = {each.id: each for name in names for each in find_resources(project.resources, str(name))}
    for resource in named.values():
        if resource.capacity is None:
            raise InputError(f"{resource.name} is unlimited already; name a resource that has a capacity.")
    return list(named)


def _scenario(trials: Trials, trial: Trial, improve: bool = True) -> Scenario:
    """A schedule from any other search counts too, if it fits the scenario's capacities."""
    base, result = trials.base, trial.result
    if improve and (best := trials.best_for(trial.added)) and rank(best) < rank(result):
        result = trials.restated(best, trial.added, result.lower_bound)
    if base.finish is None or result.finish is None:
        return Scenario(FrozenMap(trial.added), None, base.status == "infeasible", result)
    clock = base.project.clock
    saving = clock.span(max(0, clock.tick(result.finish)), max(0, clock.tick(base.finish)))
    proved = not base.late and result.makespan is not None and result.makespan < base.lower_bound
    return Scenario(FrozenMap(trial.added), saving, proved, result, _extra_cost(base, trial.added, result))


def _extra_cost(base: Result, added: Added, result: Result) -> float | None:
    """The change in the project's cost, and the added units for as long as work remains."""
    project, clock = base.project, base.project.clock
    if COSTS not in project.features or base.schedule is None or result.schedule is None:
        return None
    before, after = (work_slots(project, each) for each in (base.schedule, result.schedule))
    left = terms.working_span(project, clock.now, max(clock.now, last_finish(after)))
    resources = [(project.resource_by_id[each], units) for each, units in added.items()]
    hire = sum(terms.exactly(each.rate) * units * left for each, units in resources if each.renewable)
    cost = Objective("cost")
    return terms.as_plain(cost.value(project, after) - cost.value(project, before) + hire)
