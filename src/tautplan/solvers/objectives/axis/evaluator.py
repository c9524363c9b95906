"""The evaluator of task lists for tardiness, priorities, cost and peaks, on the classic decoder's profiles.

Its backward pass delays no due group and not the finish, so the forward pass after it is never worse.
"""

from typing import Any, NamedTuple

from tautplan.jit.kernels import Variants, copy_into, inline, routine, signed, unsigned
from tautplan.jit.rng import Rng, uniform
from tautplan.search.evolution.candidate import WORST, Candidate, Trial, evaluate_variants, is_given
from tautplan.search.justification import Sorter, turn_around
from tautplan.search.mode_budgets import BudgetState, Reals, mode_of, overrun_after, switch
from tautplan.search.network import BACKWARD, FORWARD, Integers
from tautplan.solvers.objectives.due_groups import DueTable
from tautplan.solvers.objectives.portfolio import Portfolio, reorder_projects
from tautplan.solvers.rcpsp.multimode.evaluator import soonest_mode, vary_modes
from tautplan.solvers.rcpsp.profiles.interface import clear, earliest, place
from tautplan.solvers.rcpsp.serial_scheme import Decoder, release

OVER_BUDGET = 2**61
_OVERRUN_STEPS = 10_000
_REPAIR_COST = 0.25
_LEAST_FINE = 0.25
"""A schedule that ends too late ranks behind the best that does not, by at least this share of its fine."""


class Goal(NamedTuple):
    """The objective, in steps and in a unit of value of its own."""

    due: DueTable
    mode_cost: Reals
    overhead: float
    limit: int
    """The last finish allowed."""
    fine: float
    """For each step past the limit."""
    scale: float
    """From a value to the high part of a score. The low part is the makespan."""
    horizon: int
    hopeless: float
    """Justifying seldom saves a schedule whose score misses the cutoff by more than this."""


class ListEvaluator(NamedTuple):
    """The evolution's evaluator for an objective on one axis."""

    decoder: Decoder
    """Its profile and durations are by mode; its network and finishes by task."""
    sorter: Sorter
    budgets: BudgetState
    goal: Goal
    portfolio: Portfolio
    capacities: Any
    floor: Integers
    """In each direction, the time before which a task does not start."""
    slack_end: Integers
    """Up to this finish a task can take a cheaper mode and delay nothing."""
    mode: Integers
    """The mode in which each task was last placed."""
    price: Reals
    """What makes one mode cheaper than another."""
    top_rate: float
    """The most steps that a task will finish later to save one unit of regret."""
    record: Integers
    """One number: the best score of a schedule that keeps the limit."""


class GivenCapacities(NamedTuple):
    """The capacities of a search that does not choose them."""

    unused: int = 0


def vary_capacities(capacities: Any, candidate: Candidate, trial: Trial, rng: Rng) -> None:
    raise NotImplementedError


def open_profile(capacities: Any, evaluator: ListEvaluator, candidate: Candidate) -> None:
    """Make the profile ready for a pass."""
    raise NotImplementedError


def close_profile(capacities: Any, evaluator: ListEvaluator, candidate: Candidate, makespan: int) -> float:
    """Empty the profile after a pass, and return what its load adds to the value."""
    raise NotImplementedError


vary_variants, open_variants = Variants(vary_capacities), Variants(open_profile)
close_variants = Variants(close_profile)


@vary_variants.of(GivenCapacities)
def _keep(capacities: GivenCapacities, candidate: Candidate, trial: Trial, rng: Rng) -> None:
    return


@open_variants.of(GivenCapacities)
def _open(capacities: GivenCapacities, evaluator: ListEvaluator, candidate: Candidate) -> None:
    return


@close_variants.of(GivenCapacities)
def _close(
    capacities: GivenCapacities, evaluator: ListEvaluator, candidate: Candidate, makespan: int
) -> float:
    clear(evaluator.decoder.profile, makespan)
    return 0.0


@evaluate_variants.of(ListEvaluator)
def _evaluate(evaluator: ListEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    overrun = vary_modes(evaluator.budgets, candidate.modes, trial, rng)
    if overrun:
        candidate.rank[0] = min(OVER_BUDGET + int(overrun * _OVERRUN_STEPS), WORST - 1)
        _reverse(candidate, trial.direction)
        return _REPAIR_COST
    vary_capacities(evaluator.capacities, candidate, trial, rng)
    if not is_given(trial):
        reorder_projects(evaluator.portfolio, candidate.lists[trial.direction], trial.fresh, rng)
    eagerness = 0.0 if is_given(trial) or not len(evaluator.budgets.flexible) else uniform(rng) ** 2
    return _justify(evaluator, candidate, trial, eagerness, rng)


@inline
def _reverse(candidate: Candidate, direction: int) -> None:
    for position, task in enumerate(candidate.lists[direction]):
        candidate.lists[1 - direction, candidate.lists.shape[1] - 1 - position] = task


@inline
def _justify(evaluator: ListEvaluator, candidate: Candidate, trial: Trial, eagerness: float, rng: Rng) -> int:
    """A pass in the trial's direction; then, while there is hope, on to the next forward one."""
    goal, lists, finish = evaluator.goal, candidate.lists, evaluator.decoder.finish
    direction, decoded = trial.direction if trial.allowance >= 2 else FORWARD, 0
    if direction != trial.direction:
        _reverse(candidate, trial.direction)
    for task in range(lists.shape[1]):
        evaluator.floor[BACKWARD, unsigned(task)] = evaluator.slack_end[unsigned(task)] = 0
    while True:
        open_profile(evaluator.capacities, evaluator, candidate)
        makespan = _decode(evaluator, candidate, direction, eagerness, rng)
        value = close_profile(evaluator.capacities, evaluator, candidate, makespan)
        decoded += 1
        last = direction == FORWARD and (decoded > 1 or decoded + 2 > trial.allowance)
        if direction == FORWARD or decoded == 1:
            candidate.rank[0] = _score(evaluator, value + _value(evaluator, makespan), makespan)
            if candidate.rank[0] - trial.cutoff > (0 if last else goal.hopeless):
                return decoded
        turn_around(evaluator.sorter, lists[direction], finish, makespan, lists[1 - direction])
        if last:
            _record(evaluator, candidate, makespan)
            return decoded
        if direction == FORWARD:
            _hold_due_groups(evaluator, makespan)
        if len(evaluator.budgets.flexible) and not is_given(trial):
            _find_slack(evaluator, makespan)
            eagerness = uniform(rng)
        direction = 1 - direction


@routine
def _decode(
    evaluator: ListEvaluator, candidate: Candidate, direction: int, eagerness: float, rng: Rng
) -> int:
    """The serial scheme. With chance `eagerness`, a task takes its best affordable mode for the moment."""
    decoder, budgets, makespan = evaluator.decoder, evaluator.budgets, 0
    floor, rate = evaluator.floor[direction], evaluator.top_rate * uniform(rng) ** 3
    for task in candidate.lists[direction]:
        start, before = release(decoder, direction, task)
        start, anchor, mode = (
            max(start, floor[task]),
            evaluator.mode[unsigned(before)],
            signed(budgets.first[task]),
        )
        if budgets.first[task + 1] - mode > 1:
            mode = mode_of(budgets, candidate.modes, task)
            if eagerness and uniform(rng) < eagerness:
                mode = _best_mode(evaluator, task, mode, (start, anchor), rate)
                switch(budgets, candidate.modes, task, mode)
        evaluator.mode[task] = mode
        decoder.finish[task] = place(decoder.profile, mode, start, anchor) + decoder.duration[unsigned(mode)]
        makespan = max(makespan, decoder.finish[task])
    return makespan


@inline
def _best_mode(evaluator: ListEvaluator, task: int, current: int, ready: tuple[int, int], rate: float) -> int:
    """The cheapest mode that ends within the task's slack. Without slack, the soonest."""
    decoder, budgets, (start, anchor) = evaluator.decoder, evaluator.budgets, ready
    slack_end, best = evaluator.slack_end[task], current
    if not slack_end:
        return soonest_mode(decoder, budgets, task, current, ready, rate)
    for mode in range(signed(budgets.first[task]), signed(budgets.first[task + 1])):
        last_start = slack_end - decoder.duration[unsigned(mode)]
        cheaper = evaluator.price[unsigned(mode)] < evaluator.price[unsigned(best)] and start <= last_start
        affordable = cheaper and not overrun_after(budgets, current, mode)
        if affordable and earliest(decoder.profile, mode, start, anchor) <= last_start:
            best = mode
    return best


@inline
def _group_finish(due: DueTable, finish: Integers, group: int) -> int:
    last = 0
    for at in range(due.first[unsigned(group)], due.first[unsigned(group + 1)]):
        last = max(last, finish[due.members[unsigned(at)]])
    return last


@inline
def _value(evaluator: ListEvaluator, makespan: int) -> float:
    goal = evaluator.goal
    value = goal.overhead * makespan
    for group, weight in enumerate(goal.due.weight):
        late = _group_finish(goal.due, evaluator.decoder.finish, group) - goal.due.due[unsigned(group)]
        value += weight * max(0.0, late)
    for task in evaluator.budgets.flexible:
        value += goal.mode_cost[unsigned(evaluator.mode[task])]
    return value


@inline
def _score(evaluator: ListEvaluator, value: float, makespan: int) -> int:
    """A fine for finishing late lets the search cut corners, and the record keeps such schedules second."""
    goal = evaluator.goal
    fine = goal.fine * max(0, makespan - goal.limit) * goal.scale
    high = int(value * goal.scale + fine + 0.5)
    if fine:
        high = max(high, evaluator.record[0] // (goal.horizon + 1) + 1 + int(_LEAST_FINE * fine))
    score: int = min(high, OVER_BUDGET // (goal.horizon + 1) - 1) * (goal.horizon + 1) + makespan
    return score


@inline
def _hold_due_groups(evaluator: ListEvaluator, makespan: int) -> None:
    """In the backward pass, a group may slip only as far as its due date."""
    due, floor = evaluator.goal.due, evaluator.floor[BACKWARD]
    for group in range(len(due.weight)):
        last = max(_group_finish(due, evaluator.decoder.finish, group), int(due.due[unsigned(group)]))
        for at in range(due.first[unsigned(group)], due.first[unsigned(group + 1)]):
            floor[due.members[unsigned(at)]] = max(floor[due.members[unsigned(at)]], makespan - last)


@inline
def _find_slack(evaluator: ListEvaluator, makespan: int) -> None:
    """In the next pass, a task has room up to where this one put its near end."""
    decoder, goal = evaluator.decoder, evaluator.goal
    time_is_free = makespan < goal.limit < goal.horizon and not goal.overhead and not len(goal.due.weight)
    end = goal.limit if time_is_free else makespan
    for task in evaluator.budgets.flexible:
        start = decoder.finish[task] - decoder.duration[unsigned(evaluator.mode[task])]
        evaluator.slack_end[task] = end - start


@inline
def _record(evaluator: ListEvaluator, candidate: Candidate, makespan: int) -> None:
    decoder = evaluator.decoder
    copy_into(candidate.start, decoder.finish[:-1])
    for task in range(len(candidate.start)):
        candidate.start[unsigned(task)] -= decoder.duration[unsigned(evaluator.mode[unsigned(task)])]
    candidate.rank[1] = 0
    if makespan <= evaluator.goal.limit:
        evaluator.record[0] = min(evaluator.record[0], candidate.rank[0])
