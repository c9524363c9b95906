"""Run searches on a project with added units, each from the best schedule known to fit."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from tautplan.analysis.scenarios.units import Added, units_needed, with_added
from tautplan.model.checker import Finding, check
from tautplan.model.features import SPLITTING
from tautplan.model.objective import MAKESPAN, Objective, Rank
from tautplan.model.project import Project
from tautplan.model.saved_dates import without_saved_dates
from tautplan.result import Result, make_result, valid_findings
from tautplan.search.budget import SearchBudget
from tautplan.search.executors import run_each, share_cores, stop_if_cancelled
from tautplan.search.methods import Grasp
from tautplan.search.run import Progress
from tautplan.solve import solve

_OF_THE_SEARCH = ("critical_path", "method", "seed", "schedules", "seconds", "interrupted", "warnings")


@dataclass(frozen=True)
class Effort:
    """What each search gets, and where it runs."""

    method: str | Grasp
    budget: SearchBudget
    executor: Executor | None
    on_search: Callable[[int], object] | None


class Trial(NamedTuple):
    """Added units, and the result of a search with them."""

    added: Added
    result: Result


class _Job(NamedTuple):
    """One search, as it is sent to a worker."""

    added: Added
    keywords: Mapping[str, Any]
    give_up_above: float | None


def rank(result: Result) -> tuple[bool, Rank | tuple[()]]:
    """Less is better, and no schedule at all is the worst."""
    return result.rank is None, result.rank or ()


class Trials:
    """The searches of one what-if, and the best schedules that they have found."""

    def __init__(self, base: Result, effort: Effort) -> None:
        self.project = base.project
        self.base = base
        """The best result known without added units."""
        self.searches = 0
        self.effort = effort
        self._known: list[Trial] = []
        # From a fixed start, so that a saving shows as an earlier finish.
        self._searched = replace(without_saved_dates(self.project), source=None, finish=None)
        if base.schedule is not None and Objective(base.objective, base.finish_by) != MAKESPAN:
            self.base = self.restated(base, {}, base.lower_bound)

    def run(self, additions: Sequence[Added], give_up_above: float | None = None) -> list[Trial]:
        """Search each with a seed of its own. A search ends once its lower bound passes `give_up_above`."""
        effort = self.effort
        cores = share_cores(effort.budget, len(additions), effort.executor)
        keywords = effort.budget.keywords | {"method": effort.method, "threads": cores.threads}
        jobs: list[_Job] = []
        for added in additions:
            seed = (effort.budget.seed + self.searches + len(jobs) + 1) % 2**63
            best = self.best_for(added)
            begin = {"start_from": best.schedule} if best else {"hint": self.base.schedule}
            jobs.append(_Job(added, keywords | begin | {"seed": seed}, give_up_above))
        found = {}
        with closing(
            run_each(partial(_search, self._searched), jobs, effort.executor, cores.jobs)
        ) as arriving:
            for index, result in arriving:
                added = additions[index]
                found[index] = Trial(added, replace(result, project=with_added(self.project, added)))
                self.searches += 1
                if effort.on_search is not None:
                    effort.on_search(self.searches)
        trials = [found[index] for index in range(len(jobs))]
        for trial in trials:
            # How far a search got before it gave up depends on timing.
            if give_up_above is None or trial.result.lower_bound <= give_up_above:
                self._learn(trial)
        return trials

    def best_for(self, added: Added) -> Result | None:
        """The best result whose schedule is valid with these units."""
        fitting = (
            trial.result
            for trial in self._known
            if all(units <= added.get(resource, 0) for resource, units in trial.added.items())
        )
        return next(
            (each for each in sorted([self.base, *fitting], key=rank) if self._pauses_fit(each, added)), None
        )

    def trimmed(self, trial: Trial) -> Added:
        """The added units less those that the schedule leaves unused."""
        assert trial.result.schedule is not None
        needed = units_needed(self.project, trial.result.schedule)
        fewer = {each: min(units, needed[each]) for each, units in trial.added.items() if each in needed}
        return fewer if self._pauses_fit(trial.result, fewer) else trial.added

    def restated(self, result: Result, added: Added, lower_bound: float) -> Result:
        """A result for the project with other added units, which its schedule must fit."""
        project = with_added(self.project, added)
        findings = valid_findings(project, result.schedule, _own_fault)
        kept = {name: getattr(result, name) for name in _OF_THE_SEARCH}
        return make_result(project, result.schedule, findings, lower_bound=lower_bound, **kept)

    def _pauses_fit(self, result: Result, added: Added) -> bool:
        """Other capacities change where splittable tasks pause, which can make a schedule invalid."""
        if SPLITTING not in self.project.features or result.schedule is None:
            return True
        return not any(each.fatal for each in check(with_added(self.project, added), result.schedule))

    def _learn(self, trial: Trial) -> None:
        result = trial.result
        if result.schedule is None:
            return
        bound = self.base.lower_bound
        if rank(result) < rank(self.base) and not any(
            each.fatal for each in check(self.project, result.schedule)
        ):
            self.base = self.restated(result, {}, max(bound, result.lower_bound))
        elif rank(result) < rank(self.base):
            self._known.append(Trial(self.trimmed(trial), result))
        elif result.lower_bound > bound and self.base.schedule is not None:
            self.base = self.restated(self.base, {}, result.lower_bound)


def _own_fault(finding: Finding) -> RuntimeError:
    return RuntimeError(f"A scenario's schedule fails the check; this is a bug. {finding}")


def _search(project: Project, job: _Job) -> Result:
    """The result has an empty project, since its own need not travel back."""

    def watch(progress: Progress) -> None:
        stop_if_cancelled()
        if job.give_up_above is not None and progress.lower_bound > job.give_up_above:
            raise StopIteration

    result = solve(with_added(project, job.added), **job.keywords, progress=watch)
    return replace(result, project=Project())
