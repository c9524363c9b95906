"""The annealing of starts on the general decoder: its windows, from a project, and its lanes."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tautplan.jit.rng import Rng
from tautplan.model.values import MILLIONTHS
from tautplan.search.evolution.candidate import make_candidate
from tautplan.search.run import Run
from tautplan.solvers.general.bounds.lower_bounds import LowerBounds
from tautplan.solvers.general.classic.lowering import main_calendar
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.tables import Records
from tautplan.solvers.general.search.evaluator import GeneralEvaluator
from tautplan.solvers.general.search.phases import GeneralSearch
from tautplan.solvers.objectives.annealing import Annealing, anneal
from tautplan.solvers.objectives.general.delays import VALUE, Walk, Windows, anneal_starts
from tautplan.solvers.objectives.general.loads import Loads, copy_loads, make_loads
from tautplan.solvers.objectives.incumbent import Incumbent, Slots

_RESOURCES_A_TASK = 4
_ROUND_A_PAIR, _SHORTEST_ROUND = 30, 500
"""The schedules of one cooling: so many for each pair of tasks, and so many more."""
_HEAT = 0.4
"""The first temperature, in typical rises."""
_PEAK_CHANCE = 0.15
"""Roughly how often an overlap raises a peak."""
_TIDY_SWEEPS = 3
_MOST_TIDY_PLACINGS = 3_000_000


def level_loads(instance: GeneralInstance, bounds: LowerBounds, incumbent: Incumbent, run: Run) -> None:
    assert incumbent.limit is not None and incumbent.objective.finish_by is not None
    if instance.project.dated:
        instance.reach(incumbent.limit)
    problem = GeneralSearch(instance, bounds, run).problem()
    loads = make_loads(instance, by_peaks=incumbent.objective.name == "peak")
    windows = _windows(instance, loads, bounds.earliest, min(incumbent.limit, instance.lowered.horizon))
    windows = windows._replace(limit=instance.project.clock.tick(incumbent.objective.finish_by))
    if len(windows.nodes):
        make_lane = partial(_Lane, instance, problem.make_evaluator, loads, windows)
        longest = _ROUND_A_PAIR * len(windows.nodes) ** 2 + _SHORTEST_ROUND
        anneal(Annealing(make_lane, problem.size, problem.cost, longest), run, incumbent)


def _windows(instance: GeneralInstance, loads: Loads, earliest: Records, limit: int) -> Windows:
    tables, pieces = instance.tables, loads.pieces
    nodes = np.unique(pieces.node[pieces.node < tables.first_fixed])
    holds = np.zeros(len(tables.nodes), np.bool_)
    holds[nodes] = True
    first = np.searchsorted(pieces.resource, np.arange(pieces.resource.max(initial=0) + 2))
    resources: dict[int, list[int]] = {}
    for node, resource in zip(pieces.node.tolist(), pieces.resource.tolist(), strict=True):
        resources.setdefault(node, []).append(resource)
    shared = np.array(
        [np.resize(np.unique(resources[node]), _RESOURCES_A_TASK) for node in nodes.tolist()], np.int64
    )
    shared = shared.reshape(-1, _RESOURCES_A_TASK)
    latest = instance.latest_times(instance.mirrored, limit, instance.modes_by(tables.modes.length))
    lengths, day = tables.modes.length[tables.modes.length > 0], instance.project.clock.ticks_per_unit
    whole_days = instance.project.dated and len(lengths) and np.median(lengths) >= day
    return Windows(
        nodes=nodes.astype(np.uint32),
        holds=holds,
        release=tables.nodes.release.copy(),
        first_start=earliest.start.copy(),
        last_start=np.maximum(latest.start, earliest.start),
        neighbours=np.stack((first[shared], np.diff(first)[shared]), axis=2).astype(np.uint32),
        calendar=main_calendar(tables),
        quantum=day if whole_days or not instance.project.dated else int(np.gcd.reduce(lengths, initial=day)),
        limit=limit,
    )


class _Lane:
    """One thread's walk, and a second one in which its best is tidied."""

    def __init__(
        self,
        instance: GeneralInstance,
        make_evaluator: Callable[[], GeneralEvaluator],
        loads: Loads,
        windows: Windows,
        rng: Rng,
    ) -> None:
        general = make_evaluator()
        general = general._replace(forward=general.forward._replace(nodes=instance.tables.nodes.copy()))
        self._instance, self._windows = instance, windows
        self._anneal = partial(anneal_starts, general, copy_loads(loads), windows)
        self._walk, self._spare = self._make_walk(rng), self._make_walk(rng.copy())
        self._typical = _typical_rise(loads)

    def restart(self, slots: Slots) -> None:
        self._begin(self._walk, self._instance.times_of(slots), 0)

    def walk(self, schedules: int, heat: float) -> None:
        self._anneal(self._walk, (schedules, heat * _HEAT * self._typical))

    def best(self, tidied: bool = False) -> Slots | None:
        times = self._walk.best_times
        if self.score == np.inf:
            return None
        if tidied:
            count = len(self._windows.nodes)
            sweeps = max(1, min(_TIDY_SWEEPS, _MOST_TIDY_PLACINGS // (count * len(times))))
            self._begin(self._spare, times, min(sweeps * count, 10 * _MOST_TIDY_PLACINGS // len(times)))
            times = self._spare.best_times if self._spare.best[VALUE] < np.inf else times
        return self._instance.slots_of(times)

    @property
    def score(self) -> float:
        return float(self._walk.best[VALUE])

    def _begin(self, walk: Walk, times: Records, tidying_moves: int) -> None:
        walk.current.times[:], walk.standing[:], walk.best[:] = times, np.inf, np.inf
        walk.modes[:] = (times.mode - self._instance.tables.nodes.first_mode)[: len(walk.modes)]
        self._anneal(walk, (1 + tidying_moves, -1.0))

    def _make_walk(self, rng: Rng) -> Walk:
        instance = self._instance
        size, child = instance.tables.size, make_candidate(instance.tables.size, instance.has_modes)
        return Walk(
            current=instance.decoder(),
            standing=np.zeros(5),
            modes=child.modes.copy(),
            backward_list=instance.any_order[::-1].copy(),
            best_times=instance.decoder().times,
            best=np.zeros(5),
            child=child,
            pull=np.zeros(size, np.int64),
            rng=rng,
        )


def _typical_rise(loads: Loads) -> float:
    """Roughly what the energy gains when one piece comes to overlap with another."""
    pieces = loads.pieces
    units = pieces.units / MILLIONTHS
    squares = units**2 * pieces.length
    if not loads.by_peaks:
        return float(np.median(squares) * len(pieces) / len(np.unique(pieces.mode)))
    weight = loads.rows.weight[loads.rows.closes][pieces.resource]
    work = np.bincount(pieces.resource, units * pieces.length)[pieces.resource]
    return float(np.median(weight * (squares / np.maximum(work, 1e-300) + _PEAK_CHANCE * units)))
