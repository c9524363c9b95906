"""What no schedule of a plan can beat."""

from bisect import bisect_left

import numpy as np

from tautplan.search.network import Integers
from tautplan.solvers.general.bounds import infeasibility
from tautplan.solvers.general.bounds.workload import workloads
from tautplan.solvers.general.classic.solve import as_classic, tick_at, time_at
from tautplan.solvers.general.decoder.serial_scheme import ALONE, UNLIMITED
from tautplan.solvers.general.instance import Survey
from tautplan.solvers.general.lowering.mirror import without_deadlines
from tautplan.solvers.general.lowering.tables import NEVER
from tautplan.solvers.rcpsp.bounds.lower_bound import LowerBound

_MOST_FOR_CLASSIC = 1500


class Floor:
    """Each field of `standing` is a lower bound of its own. `impossible` says why there is no schedule."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self.earliest = survey.earliest(ALONE, max_lags=False)
        self.impossible = (
            infeasibility.stranded_task(survey, self.earliest)
            or infeasibility.budget_overrun(survey)
            or infeasibility.lag_cycle(survey)
        )
        with_lags = survey.has_max_lags and not self.impossible
        self.critical_path = survey.standing(survey.earliest(UNLIMITED, with_lags)).finish
        if with_lags:
            self.earliest = survey.earliest(ALONE)
            self.impossible = infeasibility.unreachable_lag(survey, self.earliest)
        self.standing = survey.standing(self.earliest)._replace(faults=0)
        if survey.plan.size > survey.plan.first_fixed:  # A pinned task may start later in another mode.
            self.standing = self.standing._replace(missed=0, lateness=0)

    @property
    def finish(self) -> int:
        return self.standing.finish

    def raise_to(self, finish: int) -> None:
        self.standing = self.standing._replace(finish=max(self.finish, finish))

    def count_work(self) -> None:
        """The first finish that leaves each task's tail after the work that the resources need."""
        survey = self._survey
        mirrored = without_deadlines(survey.mirrored)

        def latest_finishes(finish: int) -> Integers:
            if survey.has_modes:
                return np.full(len(mirrored.nodes), finish)
            return survey.latest_times(mirrored, finish).finish  # type: ignore[no-any-return]

        def allowed(finish: int) -> bool:
            latest = latest_finishes(finish)
            return all(load.allows(latest) for load in loads)

        latest = latest_finishes(self.finish)
        loads = [
            each for each in workloads(survey.lowered, self.earliest.start, latest) if not each.allows(latest)
        ]
        if endless := [load for load in loads if load.needs[-1] == NEVER]:
            self.impossible = infeasibility.exhausted_resource(survey, endless[0].resource)
        elif loads:
            self.raise_to(
                self.finish + bisect_left(range(self.finish, survey.lowered.horizon), True, key=allowed)
            )

    def relax_to_classic(self, finish: int, effort: float) -> None:
        """Raise the bound towards a known finish by the classic problem's rules."""
        survey = self._survey
        if self.finish < finish and not survey.has_modes and 0 < survey.plan.size <= _MOST_FOR_CLASSIC:
            classic = as_classic(survey, self.earliest)
            bound = LowerBound(classic.instance).tighten(time_at(survey, classic, finish), effort)
            if bound:
                self.raise_to(tick_at(survey, classic, bound))
