"""What no schedule of a project can beat."""

from bisect import bisect_left

import numpy as np

from tautplan.search.network import Integers
from tautplan.solvers.general.bounds import infeasibility
from tautplan.solvers.general.bounds.workload import workloads
from tautplan.solvers.general.classic.solve import as_classic, tick_at, time_at
from tautplan.solvers.general.decoder.serial_scheme import ALONE, UNLIMITED
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.mirror import without_deadlines
from tautplan.solvers.general.lowering.tables import NEVER, is_independent
from tautplan.solvers.rcpsp.bounds.lower_bound import LowerBound

_MOST_FOR_CLASSIC = 1500


class LowerBounds:
    """What no schedule of a general project can beat.

    Each field of `value` is a lower bound of its own. `impossible` says why there is no schedule.
    """

    def __init__(self, instance: GeneralInstance) -> None:
        self._instance = instance
        self.earliest = instance.earliest(ALONE, max_lags=False)
        self.impossible = (
            infeasibility.stranded_task(instance, self.earliest)
            or infeasibility.budget_overrun(instance)
            or infeasibility.lag_cycle(instance)
        )
        with_lags = instance.has_max_lags and not self.impossible
        unpaused = instance.unpaused
        self.critical_path = unpaused.value(unpaused.earliest(UNLIMITED, with_lags)).finish
        if with_lags:
            self.earliest = instance.earliest(ALONE)
            self.impossible = infeasibility.unreachable_lag(instance, self.earliest)
        self.value = instance.value(self.earliest)._replace(faults=0)
        if (
            instance.tables.size > instance.tables.first_fixed
        ):  # A pinned task may start later in another mode.
            self.value = self.value._replace(missed=0, tardiness=0)

    @property
    def finish(self) -> int:
        return self.value.finish

    def raise_to(self, finish: int) -> None:
        self.value = self.value._replace(finish=max(self.finish, finish))

    def count_work(self) -> None:
        """The first finish that leaves each task's tail after the work that the resources need."""
        instance = self._instance
        mirrored = without_deadlines(instance.mirrored)

        def latest_finishes(finish: int) -> Integers:
            if instance.has_modes or is_independent(mirrored.modes).any():
                return np.full(len(mirrored.nodes), finish)
            return instance.latest_times(mirrored, finish).finish  # type: ignore[no-any-return]

        def allowed(finish: int) -> bool:
            latest = latest_finishes(finish)
            return all(load.allows(latest) for load in loads)

        latest = latest_finishes(self.finish)
        loads = [
            each
            for each in workloads(instance.lowered, self.earliest.start, latest)
            if not each.allows(latest)
        ]
        if endless := [load for load in loads if load.needs[-1] == NEVER]:
            self.impossible = infeasibility.exhausted_resource(instance, endless[0].resource)
        elif loads:
            self.raise_to(
                self.finish + bisect_left(range(self.finish, instance.lowered.horizon), True, key=allowed)
            )

    def relax_to_classic(self, finish: int, effort: float) -> None:
        """Raise the bound towards a known finish by the classic problem's rules."""
        instance = self._instance
        if self.finish < finish and not instance.has_modes and 0 < instance.tables.size <= _MOST_FOR_CLASSIC:
            classic = as_classic(instance, self.earliest)
            bound = LowerBound(classic.instance).tighten(time_at(instance, classic, finish), effort)
            if bound:
                self.raise_to(tick_at(instance, classic, bound))
