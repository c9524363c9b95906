"""Let the prover take turns with the general search."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tautplan.model.checker import Checker
from tautplan.search.evolution.candidate import WORST, Candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.network import FORWARD, Indices, Integers
from tautplan.solvers.exact.evolution import join
from tautplan.solvers.exact.native.formulation import Formulation, Schedule
from tautplan.solvers.exact.turns import UNEXPLAINED
from tautplan.solvers.general.bounds.lower_bounds import LowerBounds
from tautplan.solvers.general.decoder.relisting import forward_list
from tautplan.solvers.general.decoder.serial_scheme import Pass, decode_once
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.tables import TASK, Records
from tautplan.solvers.general.proof.axis import Axis
from tautplan.solvers.general.proof.formulation import (
    MAKESPAN,
    MISSED,
    TARDINESS,
    Goal,
    formulate,
    sure_horizon,
)
from tautplan.solvers.general.search.objective import INVALID, ObjectiveValue


class Scoring(NamedTuple):
    """What the subject needs of the search."""

    evaluate: Callable[[Indices, Integers], Candidate]
    """From a list and each node's mode."""
    score: Callable[[ObjectiveValue], int]


class GeneralSubject:
    """The prover settles missed deadlines, tardiness and the finish in turn, each as the bounds allow.

    A solution counts only as the search decodes it, or else, as `own_times`, if the checker accepts it.
    """

    def __init__(
        self, instance: GeneralInstance, bounds: LowerBounds, evolution: Evolution, scoring: Scoring
    ) -> None:
        self._instance, self._bounds, self._evolution, self._scoring = instance, bounds, evolution, scoring
        self._lowered = instance.lowered
        self.size = len(instance.tables.modes) + len(instance.tables.arcs)
        self.own_times: Records | None = None
        """The best schedule, if no list gives it."""
        self._score = INVALID
        self._best: tuple[Records, ObjectiveValue] | None = None
        self._stated: tuple[Goal, Axis] | None = None
        self.prover = join(evolution, self, has_close_bound=False)

    @property
    def aim(self) -> int:
        tables, best, bound = self._lowered.tables, self._current(), self._bounds.value
        if best is None:
            return (
                MISSED
                if len(tables.deadlines) or (tables.arcs.after >= tables.first_fixed).any()
                else MAKESPAN
            )
        if best[1].missed > bound.missed:
            return MISSED
        return TARDINESS if best[1].tardiness > bound.tardiness else MAKESPAN

    def formulate(self) -> Formulation:
        tables, best, aim = self._lowered.tables, self._current(), self.aim
        last = min(sure_horizon(self._lowered) or self._lowered.horizon, self._lowered.horizon)
        if best is None:
            goal = Goal(
                aim, len(tables.deadlines) + int((tables.arcs.after >= tables.first_fixed).sum()), 0, last
            )
        else:
            value = best[1]
            goal = Goal(
                aim,
                value.missed - (aim == MISSED),
                value.tardiness,
                value.finish if aim == MAKESPAN else last,
            )
        general = formulate(self._lowered, goal)
        self._stated = goal, general.axis
        return general.formulation

    def limits(self) -> tuple[int, int | None]:
        best, bound, aim = self._current(), self._bounds.value, self.aim
        if aim != MAKESPAN:
            return bound[1 + aim], best and best[1][1 + aim]
        if self._stated is None or self._stated[0].aim != aim or (best and best[1].finish <= bound.finish):
            return bound.finish, best and best[1].finish
        axis = self._stated[1]
        return int(axis.time_of(bound.finish)), best and -(-int(axis.work(best[1].finish)) // axis.unit)

    def guide(self) -> Schedule | None:
        if (best := self._current()) is None or self._stated is None:
            return None
        tables, axis = self._lowered.tables, self._stated[1]
        times = best[0][: tables.size]
        modes = (times.mode - tables.nodes.first_mode[: tables.size]).astype(np.int64)
        return Schedule(axis.time_of(times.start).clip(min=0), axis.time_of(times.finish).clip(min=0), modes)

    def offer(self, schedule: Schedule) -> None:
        instance, evolution = self._instance, self._evolution
        modes = instance.tables.nodes.first_mode.astype(np.int64)
        modes[: len(schedule.modes)] += schedule.modes
        candidate = self._scoring.evaluate(forward_list(instance.search_network, schedule.starts), modes)
        if candidate.rank.tolist() < evolution.best.rank.tolist():
            evolution.best = candidate
        self._current()
        self._offer_as_it_stands(schedule, modes)

    def raise_bound(self, bound: int) -> None:
        assert self._stated is not None
        bounds, evolution, (goal, axis) = self._bounds, self._evolution, self._stated
        if self._current() is None and bound > (axis.horizon if goal.aim == MAKESPAN else goal.missed):
            if sure_horizon(self._lowered) is not None:
                bounds.impossible, evolution.target = UNEXPLAINED, WORST
            return
        if goal.aim == MAKESPAN:
            bounds.raise_to(min(int(axis.tick_at(bound, opens=False)), goal.last) if bound else 0)
        elif bound > bounds.value[1 + goal.aim]:
            bounds.value = bounds.value._replace(**{"tardiness" if goal.aim else "missed": bound})
        evolution.bound, evolution.target = bounds.finish, self._scoring.score(bounds.value)
        if self._score <= evolution.target:
            evolution.target = WORST

    def report(self) -> None:
        best = self._current()
        self._evolution.run.report(best and best[1].finish, self._bounds.finish)

    def _current(self) -> tuple[Records, ObjectiveValue] | None:
        """The best schedule's times and value."""
        instance, best = self._instance, self._evolution.best
        if best.rank[0] < self._score or (
            best.rank[0] == self._score < INVALID and self.own_times is not None
        ):
            modes = instance.tables.nodes.first_mode.astype(np.int64)
            modes[: len(best.modes)] += best.modes
            times = instance.repeat(best.lists[FORWARD], modes)
            self._score, self._best, self.own_times = int(best.rank[0]), (times, instance.value(times)), None
        return self._best

    def _offer_as_it_stands(self, schedule: Schedule, modes: Integers) -> None:
        """Decode with each task held back to its start in the solution."""
        assert self._stated is not None
        instance, size = self._instance, len(schedule.starts)
        nodes, decoder = instance.tables.nodes.copy(), instance.decoder(modes)
        ticks = self._stated[1].tick_at(schedule.starts, opens=False)
        nodes.release[:size] = np.maximum(nodes.release[:size], np.where(nodes.kind[:size] == TASK, ticks, 0))
        decode_once(decoder._replace(nodes=nodes), instance.list_by(schedule.finishes), Pass())
        value = instance.value(decoder.times)
        if (score := self._scoring.score(value)) < self._score:
            findings = Checker(instance.project, instance.slots_of(decoder.times)).findings()
            if not any(finding.fatal for finding in findings):
                self._score, self._best, self.own_times = score, (decoder.times, value), decoder.times
