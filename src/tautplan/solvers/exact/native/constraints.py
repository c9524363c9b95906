"""Variables and constraints as plain data, from which engines are made and inferences can be checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tautplan.search.network import Integers
from tautplan.solvers.exact.native.literals import (
    FALSE,
    LARGEST,
    SHIFT,
    TRUE,
    ZERO,
    at_most,
    negated,
    view_of,
)
from tautplan.solvers.exact.native.propagators.linear import Chain


class TooLargeError(Exception):
    """A number is beyond what the prover can count."""


class Demand(NamedTuple):
    """A layer of a use. While `presence` holds it adds `units` of each resource."""

    presence: int
    units: Mapping[int, int]
    total: Mapping[int, int]
    """What all the use's layers then add up to, at the least."""
    length: int
    """The least time from start to finish, if it is present. It is above 0."""


class Use(NamedTuple):
    """Resources held from one view to another, in the working time of a calendar."""

    start: int
    finish: int
    calendar: int
    layers: Sequence[Demand]


@dataclass
class Constraints:
    """A problem for the prover. literals.py says what views and literals are."""

    capacities: Sequence[Integers] = ()
    """For each resource, rows (time, units from then on). The first row holds for all earlier time too."""
    breaks: Mapping[int, Integers] = field(default_factory=dict)
    """For each calendar that has any, the times at which it stops and starts work, in turn."""
    bounds: list[int] = field(default_factory=lambda: [TRUE, at_most(ZERO, 0)])
    lags: list[tuple[int, int, int, int]] = field(default_factory=list)
    functions: list[Integers] = field(default_factory=list)
    clauses: list[list[int]] = field(default_factory=list)
    inequalities: list[tuple[Sequence[Chain], int]] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    choices: list[int] = field(default_factory=list)
    """Literals that a solution must settle."""
    times: list[int] = field(default_factory=list)
    """Views that a solution must fix. Every other variable is only ever pushed up by these."""

    def new_variable(self, least: int, most: int) -> int:
        """Its view. An empty range leaves no solution."""
        if max(abs(least), abs(most)) > LARGEST // 2:
            raise TooLargeError
        if most < least:
            self.add_clause([])
        view = view_of(len(self.bounds))
        self.bounds += view + least, at_most(view, max(least, most))
        return view

    def new_literal(self) -> int:
        """Less 1, it is the view that is 1 if it holds and 0 if not."""
        return self.new_variable(0, 1) + 1

    def least(self, view: int) -> int:
        return self.bounds[view >> SHIFT] - view

    def most(self, view: int) -> int:
        return negated(self.bounds[view >> SHIFT ^ 1]) - view - 1

    def add_lag(self, source: int, target: int, lag: int = 0, guard: int = TRUE) -> None:
        """If the guard holds, target >= source + lag."""
        most_needed = self.most(target) - self.least(source) + 1
        if guard != FALSE and self.most(source) + lag > self.least(target):
            self.lags.append((source, target + min(lag, most_needed), guard, 0))

    def add_function(self, source: int, target: int, corners: Integers, guard: int = TRUE) -> None:
        """If the guard holds, target >= f(source). propagators/lags.py says how corners (x, y) give f."""
        if guard != FALSE:
            self.functions.append(corners.clip(-LARGEST, LARGEST))
            self.lags.append((source, target, guard, len(self.functions)))

    def add_clause(self, literals: Sequence[int]) -> None:
        """At least one of them holds."""
        weakest = {literal >> SHIFT: literal for literal in sorted(literals, reverse=True)}
        self.clauses.append(list(weakest.values()))

    def add_at_least(self, view: int, value: int, guard: int = TRUE) -> None:
        if value > self.least(view):
            self.add_clause([negated(guard), view + min(value, self.most(view) + 1)])

    def add_at_most(self, view: int, value: int, guard: int = TRUE) -> None:
        if value < self.most(view):
            self.add_clause([negated(guard), at_most(view, max(value, self.least(view) - 1))])

    def add_inequality(self, chains: Sequence[Chain], limit: int) -> None:
        """The weighted sum of all the chains' views is at most the limit. No variable may be in two."""
        terms = [term for chain in chains for term in chain]
        size = sum(weight * (abs(self.least(view)) + abs(self.most(view)) + 1) for view, weight in terms)
        if size >= 2**61:
            raise TooLargeError
        if sum(weight * self.most(view) for view, weight in terms) > limit:
            self.inequalities.append((chains, max(limit, -size - 1)))
