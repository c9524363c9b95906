"""Every explanation that the propagators give is checked by the plain rules."""

import random
from collections import Counter

import numpy as np
import pytest

from tautplan.solvers.exact.native import trail as causes
from tautplan.solvers.exact.native.constraints import Constraints
from tautplan.solvers.exact.native.engine import explain
from tautplan.solvers.exact.native.formulation import Formulation, Mode
from tautplan.solvers.exact.native.literals import SHIFT, negated
from tautplan.solvers.exact.native.portfolio import Portfolio
from tautplan.solvers.exact.native.propagators.clauses import HEADER, LENGTH
from tautplan.solvers.exact.native.search import FOUND, PAUSED, REFUTED, search
from tests.solvers.exact.native import plain_rules as plain

RULES = {
    causes.LAG: plain.breaks_a_lag,
    causes.LAG_GUARD: plain.breaks_a_lag,
    causes.LINEAR: plain.breaks_an_inequality,
    causes.TIMETABLE: plain.overloads,
}


def random_formulation(seed, longest):
    """With every kind of constraint. Long tasks make the profile split segments, and literals share slots."""
    rng = random.Random(seed)
    horizon, resources = 4 * longest, rng.choice([1, 2, 3])
    scale = rng.choice([1, 1, 2**25])

    def times(count):
        return sorted(rng.sample(range(horizon), count))

    capacities = [
        np.array([(time, rng.randint(3, 6) * scale) for time in times(3)]) for _ in range(resources)
    ]
    formulation = Formulation(Constraints(capacities, {1: np.array(times(4))}), horizon)
    constraints, tasks = formulation.constraints, formulation.tasks

    def mode():
        demands = {each: rng.randint(1, 3) * scale for each in range(resources) if rng.random() < 0.8}
        return Mode(rng.randint(0, longest), demands, int(rng.random() < 0.2))

    for _ in range(9):
        formulation.add_task([mode() for _ in range(rng.choice([1, 1, 2, 3, 4]))])
    for _ in range(3):
        before, after = rng.sample(tasks, 2)
        constraints.add_lag(
            before.finish, after.start, rng.randint(-2 * longest, 1), rng.choice(after.literals)
        )
        corners = np.array([[0, *times(4), horizon], [-horizon, *times(4), horizon]]).T
        constraints.add_function(rng.choice(tasks).start, before.start, corners, rng.choice(before.literals))
    costs = [[rng.randint(0, 9) for _ in task.modes] for task in tasks]
    formulation.add_sum(costs, sum(map(min, costs)) + rng.randint(5, 15))
    formulation.add_sum([[mode.length for mode in task.modes] for task in tasks], 0, a_period=2)
    formulation.close(np.zeros((0, 2), np.int64))
    return formulation


def check_trail(constraints, engine, rng, seen):
    trail = engine.trail
    for position in range(trail.top):
        event = trail.events[position]
        kind = int(event.cause) % causes.KINDS
        if kind in RULES and (key := (kind, int(event.literal), int(event.detail))) not in seen:
            seen.add(key)
            literal = rng.choice([int(event.literal), rng.randint(event.old + 1, event.literal)])
            trail.reason.size = 0
            explain(engine, position, literal)
            reason = trail.reason.items[: trail.reason.size].tolist()
            assert all(causes.bound_before(trail, each >> SHIFT, position) >= each for each in reason)
            box = plain.Box(trail.roots, [*reason, negated(literal)])
            assert not box.is_empty()
            assert RULES[kind](constraints, box), (kind, position)
            yield kind


def check_solution(formulation, bounds):
    """At its lower bound each variable satisfies every constraint."""
    fixed = [negated(int(bound) + 1) for bound in bounds[::2]]
    box = plain.Box(bounds, fixed)
    assert not any(rule(formulation.constraints, box) for rule in {*RULES.values(), plain.breaks_a_clause})
    return box


@pytest.mark.parametrize(("longest", "seeds"), [(5, 24), (80, 6)])
def test_reasons_imply_their_inferences_and_solutions_keep_every_rule(longest, seeds):
    checked, solutions = Counter(), 0
    for seed in range(seeds):
        formulation, rng, seen = random_formulation(seed, longest), random.Random(seed), set()
        lane = Portfolio(formulation.constraints, formulation.makespan, 1).lanes[0]
        for _ in range(60):
            verdict = search(lane.engine, 300)
            if verdict not in (PAUSED, FOUND):
                assert verdict == REFUTED
                break
            checked.update(check_trail(formulation.constraints, lane.engine, rng, seen))
            if verdict == FOUND:
                solutions += 1
                box = check_solution(formulation, lane.engine.trail.bounds)
                lane.confine(0, box.least(formulation.makespan) - 1, None)
    assert solutions >= seeds // 2
    assert all(checked[kind] >= seeds // 3 for kind in RULES), checked


@pytest.mark.parametrize("longest", [6, 500])
def test_no_learnt_clause_cuts_off_a_solution(longest):
    """One lane finds the optimum. Another must then learn only clauses that hold in it."""
    learnt = 0
    for seed in range(100, 160):
        formulation = random_formulation(seed, longest)
        first, second = Portfolio(formulation.constraints, formulation.makespan, 2).lanes
        first.advance(10**9)
        if first.solution is not None:
            box = check_solution(formulation, first.solution)
            second.confine(0, first.bound, None)
            assert search(second.engine, 10**9) == FOUND
            words = second.engine.clauses.pool.items[: second.engine.clauses.pool.size].tolist()
            while words:
                end = HEADER + words[LENGTH]
                assert any(map(box.holds, words[HEADER:end])), seed
                words, learnt = words[end:], learnt + 1
    assert learnt > 2000
