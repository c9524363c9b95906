"""A general project as the prover's constraints: its links, summaries, dates and deadlines.

Each rule says what the decoder does. Two things are relaxed, so a solution is only a proposal: a milestone in
free time counts as standing where work last stopped, and a pinned task with modes holds no resources.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from tautplan.solvers.exact.native.constraints import TooLargeError
from tautplan.solvers.exact.native.literals import FALSE, TRUE, negated, negative
from tautplan.solvers.general.lowering.calendars import tick_of, worked_by
from tautplan.solvers.general.lowering.tables import (
    FIXED,
    LINK,
    LONG_AGO,
    NEVER,
    PART,
    ROUND_THE_CLOCK,
    SPAN,
    TASK,
    Lowered,
    Records,
)
from tautplan.solvers.general.proof.axis import Axis, Carry, working_calendars
from tautplan.solvers.general.proof.tasks import Nodes

MISSED, TARDINESS, MAKESPAN = range(3)
"""The aims, in the order in which they count."""


class Goal(NamedTuple):
    """What to minimise, and the most that each aim may be. The makespan is a tick."""

    aim: int
    missed: int
    tardiness: int
    last: int


class End(NamedTuple):
    """If the guard holds, one end of a task: a view of the prover's time, or else a tick that cannot move."""

    guard: int
    view: int | None
    tick: int = 0
    opens: bool = False
    """Work begins at it."""
    closes: int | None = None
    """The calendar whose work ends at it."""


class GeneralFormulation:
    """`formulation` has a solution for every schedule that meets the goal."""

    def __init__(self, lowered: Lowered, goal: Goal, unit: int) -> None:
        self._tables, self._goal = lowered.tables, goal
        self.axis = Axis(lowered, goal.last, unit)
        self._nodes = Nodes(lowered, self.axis)
        self.formulation = self._nodes.formulation
        self._constraints = self.formulation.constraints
        self._tie, self._all_of = cache(self._nodes.tie_start_to_finish), cache(self._conjunction)
        self._misses: list[int] = []
        self._delays: list[int] = []
        self._add_arcs()
        self._add_max_lags(lowered.max_lags)
        self._add_dates()
        self._close()

    def _add_arcs(self) -> None:
        for arc in self._tables.arcs[self._tables.arcs.kind == LINK]:
            carry = Carry(int(arc.calendar), int(arc.lag)) if arc.lag else Carry()
            kind = self._tables.nodes.kind[arc.after]
            sources = self._early(arc.before, arc.from_start)
            targets = self._late(arc.after, arc.to_start, of_work=True)
            if kind == FIXED:
                self._add_deadline(sources, carry, targets)
            elif kind == SPAN:
                calendar = int(self._tables.modes.calendar[self._tables.nodes.first_mode[arc.after]])
                self._link(sources, carry._replace(stops=calendar), targets, loose=False)
            else:
                self._link(sources, carry, targets, loose=True)

    def _add_max_lags(self, max_lags: Records) -> None:
        for arc in max_lags:
            sources = self._early(arc.after, arc.to_start, of_work=True)
            targets = self._late(arc.before, arc.from_start)
            self._link(sources, Carry(int(arc.calendar), -int(arc.lag)), targets, loose=False)

    def _add_dates(self) -> None:
        tables = self._tables
        has_date = (tables.nodes.kind == TASK) & (tables.nodes.finish_release > LONG_AGO)
        for index in np.flatnonzero(has_date).tolist():
            earliest = End(TRUE, None, int(tables.nodes.finish_release[index]))
            self._link([earliest], Carry(), self._late(index, at_start=False), loose=True)
        for deadline in tables.deadlines:
            last = End(TRUE, None, int(deadline.tick))
            self._add_deadline(self._early(deadline.node, deadline.of_start), Carry(), [last])
        for index in range(tables.first_fixed, tables.size):
            self._link(self._early(index, False), Carry(), [End(TRUE, self.formulation.makespan)], False)

    def _close(self) -> None:
        arcs, constraints, goal = self._tables.arcs, self._constraints, self._goal
        is_task = np.isin(self._tables.nodes.kind, (SPAN, FIXED), invert=True)
        arcs = arcs[(arcs.kind == LINK) & arcs.to_start & ~arcs.from_start & (arcs.lag >= 0)]
        arcs = arcs[is_task[arcs.before] & is_task[arcs.after]]
        self.formulation.close(np.column_stack((arcs.before, arcs.after)))
        missed = [literal - 1 for literal in self._misses]
        for aim, terms, most in ((MISSED, missed, goal.missed), (TARDINESS, self._delays, goal.tardiness)):
            if aim == goal.aim or (terms and aim < goal.aim):
                total = constraints.new_variable(0, most)
                constraints.add_inequality([[(view, 1)] for view in (*terms, negative(total))], 0)
                self.formulation.objective = total if aim == goal.aim else self.formulation.objective

    def _ends(self, index: int, at_start: bool, of_work: bool) -> Iterator[End]:
        """A task's start or finish, by mode. Once it has started, only its remaining work can move."""
        node = self._tables.nodes[index]
        modes = self._tables.modes[node.first_mode : node.end_mode]
        literals = self.formulation.tasks[index].literals if index < self._tables.size else [TRUE]
        if at_start and not of_work and node.began != NEVER:
            yield End(TRUE, None, int(node.began))
        elif node.kind == FIXED:
            for mode, literal in zip(modes, literals, strict=True):
                closes = int(mode.calendar) if mode.length and not at_start else None
                yield End(literal, None, int(mode.start if at_start else mode.finish), closes=closes)
        else:
            task = self.formulation.tasks[index]
            kinds = [
                (at_start, None if at_start else int(mode.calendar))
                if mode.length
                else (bool(node.waits), None)
                for mode in modes
            ]
            for kind in dict.fromkeys(kinds):
                guard = task.takes([each == kind for each in kinds])
                yield End(guard, task.start if at_start else task.finish, 0, *kind)

    def _early(self, index: int, at_start: bool, of_work: bool = False) -> list[End]:
        """The moments that must be early enough for this end to be. For a summary's start, one will do."""
        node = self._tables.nodes[index]
        if node.kind == SPAN:
            return self._rolled_up([self._early(part, at_start) for part in self._parts(index)], at_start)
        moments = list(self._ends(index, at_start, of_work))
        if (
            node.kind == TASK
            and moments[0].view is not None
            and not self._tables.modes.length[node.first_mode]
        ):
            # A milestone's own date may lie in free time, which the prover's time does not tell apart.
            moments.append(End(TRUE, None, int(node.release)))
        return moments

    def _late(self, index: int, at_start: bool, of_work: bool = False) -> list[End]:
        """The moments that must be late enough for this end to be. For a summary's finish, one will do."""
        kind = self._tables.nodes.kind[index]
        if kind == SPAN:
            return self._rolled_up([self._late(part, at_start) for part in self._parts(index)], not at_start)
        if kind == TASK and not at_start:
            self._tie(int(index))
        return list(self._ends(index, at_start, of_work))

    def _parts(self, span: int) -> list[int]:
        node = self._tables.nodes[span]
        arcs = self._tables.arcs[node.first_arc : node.end_arc]
        return arcs.before[arcs.kind == PART].tolist()  # type: ignore[no-any-return]

    def _rolled_up(self, parts: list[list[End]], just_one: bool) -> list[End]:
        guards = [TRUE] * len(parts)
        if just_one and len(parts) > 1:
            guards = [self._constraints.new_literal() for _ in parts]
            self._constraints.add_clause(guards)
            self._constraints.choices += guards
        return [
            moment._replace(guard=self._all_of(guard, moment.guard))
            for guard, part in zip(guards, parts, strict=True)
            for moment in part
        ]

    def _conjunction(self, *literals: int) -> int:
        """A literal that holds if all of these do."""
        if len(wanted := set(literals) - {TRUE}) < 2:
            return wanted.pop() if wanted else TRUE
        literal = self._constraints.new_literal()
        self._constraints.add_clause([literal, *map(negated, wanted)])
        return literal

    def _link(self, sources: list[End], carry: Carry, targets: list[End], loose: bool) -> None:
        """Each target is no earlier than the carry of each source.

        With `loose`, work that ends on Friday evening counts as ending on Monday morning too.
        """
        for source in sources:
            for target in targets:
                guard = self._all_of(source.guard, target.guard)
                self._keep(source, _loosened(carry, target) if loose else carry, target, guard)

    def _keep(self, source: End, carry: Carry, target: End, guard: int) -> None:
        axis, constraints, nudge = self.axis, self._constraints, int(target.closes is not None)
        if source.view is not None and target.view is not None:
            self._nodes.add_carry(source.view, target.view, axis.corners(source.opens, carry, nudge), guard)
        elif source.view is not None:
            constraints.add_at_most(source.view, axis.last_time(source.opens, carry, target.tick), guard)
        elif target.view is not None:
            least = axis.count(axis.carried([source.tick], carry), nudge)[0]
            constraints.add_at_least(target.view, int(least), guard)
        elif axis.carried(source.tick, carry) > target.tick:
            constraints.add_clause([negated(guard)])

    def _add_deadline(self, sources: list[End], carry: Carry, limits: list[End]) -> None:
        constraints, goal, missed = self._constraints, self._goal, FALSE
        if goal.missed:
            missed = constraints.new_literal()
            constraints.choices.append(missed)
            self._misses.append(missed)
        if counts_delay := bool(goal.missed and goal.aim > MISSED):
            self._delays.append(constraints.new_variable(0, goal.tardiness))
        for source in sources:
            for limit in limits:
                guard, own = self._all_of(source.guard, limit.guard), _loosened(carry, limit)
                self._keep(source, own, limit, self._all_of(guard, negated(missed)))
                if counts_delay:
                    self._add_delay(source, own, limit.tick, guard)

    def _add_delay(self, source: End, carry: Carry, tick: int, guard: int) -> None:
        """The last of the delays is at least the ticks by which the source passes this one."""
        if source.view is None:
            delay = int(self.axis.carried(source.tick, carry)) - tick
            self._constraints.add_at_least(self._delays[-1], delay, guard)
        else:
            corners = self.axis.corners(source.opens, carry, None) - (0, tick)
            self._nodes.add_carry(source.view, self._delays[-1], corners, guard)


def _loosened(carry: Carry, target: End) -> Carry:
    return carry._replace(stops=ROUND_THE_CLOCK if target.closes is None else target.closes)


def formulate(lowered: Lowered, goal: Goal) -> GeneralFormulation:
    """In the greatest unit that loses nothing."""
    tables = lowered.tables
    if not tables.first_fixed:  # Only the modes of pinned tasks are left, for which it has no time axis.
        raise TooLargeError
    unit = int(np.gcd.reduce(tables.modes.length[: tables.nodes.end_mode[tables.first_fixed - 1]])) or 1
    while (whole := (general := GeneralFormulation(lowered, goal, unit)).axis.whole_unit) < unit:
        unit = whole
    return general


def sure_horizon(lowered: Lowered) -> int | None:
    """A tick by which some best schedule ends. With several calendars none is known."""
    tables = lowered.tables
    arcs = np.append(tables.arcs[tables.arcs.lag != 0], lowered.max_lags)
    calendars = {*working_calendars(lowered), *arcs["calendar"].tolist()}
    calendars |= set(tables.modes.calendar[tables.nodes.first_mode[tables.nodes.kind == SPAN]].tolist())
    if len(calendars) > 1 or (tables.modes.end_length > tables.modes.end_use).any():
        return None
    dates = (tables.nodes.release, tables.nodes.finish_release, tables.modes.finish, tables.pool.changes.tick)
    work = sum(tables.modes.length.tolist()) + sum(np.abs(arcs["lag"]).tolist()) + 1
    if work > lowered.horizon - tables.calendars.first_tick + 1:
        return None
    calendar, last = min(calendars, default=0), max(int(each.max(initial=0)) for each in dates)
    horizon = int(tick_of(tables.calendars, calendar, worked_by(tables.calendars, calendar, last) + work))
    return horizon if horizon <= lowered.horizon + 1 else None
