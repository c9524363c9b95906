"""Engines that minimise one view side by side, and share what they learn between turns."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.structs import Array
from tautplan.search.network import Integers
from tautplan.search.threads import ThreadPool
from tautplan.solvers.exact.native.branching import make_branching
from tautplan.solvers.exact.native.constraints import Constraints
from tautplan.solvers.exact.native.engine import GLUE_MEMORY, Engine, Level
from tautplan.solvers.exact.native.learning import MOST_STEPS
from tautplan.solvers.exact.native.literals import SHIFT, TRUE, at_most
from tautplan.solvers.exact.native.propagators.clauses import make_clauses, pack
from tautplan.solvers.exact.native.propagators.lags import make_lags
from tautplan.solvers.exact.native.propagators.linear import make_linear
from tautplan.solvers.exact.native.propagators.packing import Packing
from tautplan.solvers.exact.native.search import FOUND, OUT_OF_MEMORY, PAUSED, REFUTED, search
from tautplan.solvers.exact.native.trail import Stack, make_stack, make_trail

_BOX_WORDS = 2**16


class Style(NamedTuple):
    """How an engine searches."""

    memory: int
    restart_interval: int
    is_guided: bool


_STYLES = (Style(20, 200, True), Style(30, 300, False), Style(12, 400, True), Style(60, 50, True))
_FIRST_CLAUSE_LIMIT = 4000


def make_engine(constraints: Constraints, packing: Packing, style: Style) -> Engine:
    bounds, timetable = np.array(constraints.bounds), packing.make_timetable()
    count, linear = len(bounds), make_linear(len(bounds), constraints.inequalities)
    trail = make_trail(bounds, (MOST_STEPS + 1) * (count + 3 * len(timetable.layers) + len(linear.terms)))
    branching = make_branching(trail, np.array(constraints.choices), np.array(constraints.times))
    branching.memory, branching.is_guided = style.memory, style.is_guided
    given = pack(constraints.clauses)
    engine = Engine(
        trail=trail,
        clauses=make_clauses(trail, len(given)),
        lags=make_lags(count, np.array(constraints.lags, np.int64).reshape(-1, 4), constraints.functions),
        linear=linear,
        timetable=timetable,
        branching=branching,
        levels=Level.room(len(trail.events)),
        learnt=make_stack(count),
        known=bounds,
        inbox=make_stack(len(given) + 2 * _BOX_WORDS),
        outbox=make_stack(_BOX_WORDS),
        assumption=TRUE,
        restart_interval=style.restart_interval,
        clause_limit=_FIRST_CLAUSE_LIMIT + len(constraints.clauses),
    )
    _post(engine.inbox, given)
    return engine


def _post(box: Stack, words: Integers) -> None:
    np.asarray(box.items)[box.size : box.size + len(words)] = words
    box.size += len(words)


class Lane:
    """An engine, and what it has found and proved."""

    def __init__(self, engine: Engine, objective: int, ceiling: int) -> None:
        self.engine, self._objective = engine, objective
        self.ceiling = ceiling
        """It looks for solutions of at most this value."""
        self.bound = self._value(engine.trail.roots)
        self.solution: Integers | None = None
        self.verdict = PAUSED
        self.from_below = False
        """Whether it assumes a value near the bound, which raises that sooner than a proof would."""

    @property
    def is_live(self) -> bool:
        return self.verdict not in (REFUTED, OUT_OF_MEMORY)

    def confine(self, bound: int, ceiling: int, guide: Integers | None) -> None:
        if guide is not None:
            np.copyto(np.asarray(self.engine.branching.guide), guide)
        if bound > self.bound:
            self.bound = bound
            _post(self.engine.inbox, pack([[self._objective + bound]]))
        if ceiling < self.ceiling:
            self.ceiling = ceiling
            _post(self.engine.inbox, pack([[at_most(self._objective, ceiling)]]))

    def advance(self, work: int) -> None:
        trail = self.engine.trail
        stop = trail.work + work
        while self.is_live and trail.work < stop:
            aim = self.bound + (self.ceiling - self.bound) // 8
            self.engine.assumption = at_most(self._objective, aim) if self.from_below else TRUE
            self.verdict = search(self.engine, stop - trail.work)
            if self.verdict == FOUND:
                self.solution = np.array(trail.bounds)
                self.confine(self.bound, self._value(self.solution) - 1, self.solution)
            if self.verdict == REFUTED:
                self.bound = max(self.bound, self.ceiling + 1)
            elif self.verdict != OUT_OF_MEMORY:
                self.bound = max(self.bound, min(self._value(trail.roots), self.ceiling + 1))

    def _value(self, bounds: Array[int] | Integers) -> int:
        return int(bounds[self._objective >> SHIFT]) - self._objective


class Portfolio:
    """No solution has a value below `bound`, and those above `ceiling` are of no interest."""

    def __init__(self, constraints: Constraints, objective: int, lanes: int) -> None:
        self.bound, self.ceiling = constraints.least(objective), constraints.most(objective)
        packing = Packing(constraints)
        styles = [_STYLES[lane % len(_STYLES)] for lane in range(lanes)]
        styles = [style._replace(memory=style.memory + lane) for lane, style in enumerate(styles)]
        self.lanes = [
            Lane(make_engine(constraints, packing, each), objective, self.ceiling) for each in styles
        ]

    @property
    def is_over(self) -> bool:
        return self.bound > self.ceiling or not self.lanes

    @property
    def glue(self) -> float:
        """The mean glue of the first lane's recent clauses."""
        if not self.lanes:
            return 0.0
        engine = self.lanes[0].engine
        weight = 1 - (1 - 1 / GLUE_MEMORY) ** max(1, engine.clauses.conflicts)
        return float(engine.mean_glue / GLUE_MEMORY / weight)

    def work_from_below(self, wanted: bool) -> None:
        """Turn every second lane to raising the bound, or back to the proof."""
        for lane in self.lanes[1::2]:
            lane.from_below = wanted

    def confine(self, bound: int, ceiling: int, guide: Integers | None = None) -> None:
        """Take in a bound, and a ceiling with the bounds of the solution just above it."""
        self.bound, self.ceiling = max(self.bound, bound), min(self.ceiling, ceiling)
        for lane in () if self.is_over else self.lanes:
            lane.confine(self.bound, self.ceiling, guide)

    def advance(self, work: int, threads: ThreadPool) -> Integers | None:
        """Give each lane so many steps. Returns the bounds of a better solution, if one was found."""
        if self.is_over:
            return None
        threads.map(lambda lane: lane.advance(work), self.lanes)
        best = min(self.lanes, key=lambda lane: lane.ceiling)
        solution = best.solution if best.ceiling < self.ceiling else None
        bound = max(lane.bound for lane in self.lanes)
        self.lanes = [lane for lane in self.lanes if lane.is_live]
        self.confine(bound, best.ceiling, solution)
        self._share_clauses()
        return solution

    def _share_clauses(self) -> None:
        for sender in self.lanes:
            outbox = sender.engine.outbox
            for lane in self.lanes:
                if lane is not sender and lane.engine.inbox.size < _BOX_WORDS // 2:
                    _post(lane.engine.inbox, np.asarray(outbox.items)[: outbox.size])
            outbox.size = 0
