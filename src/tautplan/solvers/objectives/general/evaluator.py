"""The evaluator of task lists for tardiness, priorities and cost, on the general decoder."""

from typing import NamedTuple

from tautplan.jit.kernels import inline, routine, signed, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.evolution.candidate import WORST, Candidate, Trial, evaluate_variants, is_given
from tautplan.search.mode_budgets import Reals
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers
from tautplan.solvers.general.decoder.serial_scheme import Decoder
from tautplan.solvers.general.decoder.worktime import worked
from tautplan.solvers.general.search.evaluator import (
    GeneralEvaluator,
    choose_modes,
    decode_forward,
    list_from_the_end,
    record_schedule,
)
from tautplan.solvers.general.search.objective import INVALID, ObjectiveValue, assess, score_of
from tautplan.solvers.objectives.due_groups import DueTable
from tautplan.solvers.objectives.portfolio import Portfolio, reorder_projects

VALUE_BITS, FINISH_BITS = 35, 12
_MISSED_BITS, _TARDINESS_BITS = 4, 10
_TIE_BITS = 30
_THRIFT_CHANCE = 0.7


class Goal(NamedTuple):
    """The objective, and how it fits into a score. Deadlines count as compared with the first schedule."""

    due: DueTable
    """Its dates are in the working time of `calendar`."""
    due_tick: Integers
    calendar: int
    mode_cost: Reals
    overhead: float
    limit: int
    first: ObjectiveValue
    scale: float
    tardiness_step: int
    finish_step: int
    hopeless: float
    """Justifying seldom saves a schedule whose score misses the cutoff by more than this."""


class DueEvaluator(NamedTuple):
    """The general evaluator, with an objective between the deadlines and the finish."""

    general: GeneralEvaluator
    """Its backward decoder has nodes of its own, whose releases hold the due groups."""
    goal: Goal
    portfolio: Portfolio
    mirrored_release: Integers
    priced: Indices
    """The nodes whose modes differ in cost."""


@evaluate_variants.of(DueEvaluator)
def _evaluate(evaluator: DueEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    return _evaluate_list(evaluator, candidate, trial, rng)


@routine
def _evaluate_list(evaluator: DueEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    general, order = evaluator.general, candidate.lists[FORWARD]
    thrifty = len(evaluator.priced) > 0 and uniform(rng) < _THRIFT_CHANCE
    if not is_given(trial):
        reorder_projects(evaluator.portfolio, order, trial.fresh, rng)
        if thrifty:
            _cheapen_modes(evaluator, candidate, trial.fresh, rng)
    kept = thrifty or is_given(trial)
    choice = Trial(trial.direction, trial.cutoff, trial.fresh and not kept, 1.0 if kept else trial.allowance)
    faults, spent = choose_modes(general.chooser, general, candidate, choice, rng), 1.0
    candidate.rank[0] = WORST
    while True:
        decode_forward(general.unscheduler, general.forward, order)
        found = assess_with_limit(general, evaluator.goal.limit)
        found = ObjectiveValue(found.faults + faults, found.missed, found.tardiness, found.finish)
        score, last = _score(evaluator, found), spent > 1 or trial.allowance < 3
        hopeful = score - trial.cutoff <= (0 if last else evaluator.goal.hopeless)
        if score <= candidate.rank[0]:
            candidate.rank[0] = score
            if hopeful:
                record_schedule(general, candidate, order, found.finish)
                tie = min(candidate.rank[1], (1 << _TIE_BITS) - 1)
                candidate.rank[1] = (min(found.finish, 1 << 32) << _TIE_BITS) + tie
        if last or not hopeful:
            return spent
        _hold_due_groups(evaluator)
        order, spent = general.spare, spent + 2
        list_from_the_end(general, candidate.lists[BACKWARD], found.finish, order)


@inline
def assess_with_limit(general: GeneralEvaluator, limit: int) -> ObjectiveValue:
    """The limit on the finish is one more deadline."""
    found = assess(general.forward, general.objective.deadlines)
    late = max(0, found.finish - limit)
    faults = found.faults + (found.finish > general.objective.scale.horizon)
    return ObjectiveValue(faults, found.missed + (late > 0), found.tardiness + late, found.finish)


@inline
def _cheapen_modes(evaluator: DueEvaluator, candidate: Candidate, fresh: bool, rng: Rng) -> None:
    """Some tasks take the cheaper of two modes. In a fresh candidate, a random share take their cheapest."""
    nodes, cost = evaluator.general.forward.nodes, evaluator.goal.mode_cost
    share = uniform(rng)
    for turn in range(len(evaluator.priced) if fresh else below(rng, 3)):
        node = evaluator.priced[turn if fresh else below(rng, len(evaluator.priced))]
        first, count = signed(nodes[node].first_mode), signed(nodes[node].end_mode - nodes[node].first_mode)
        chosen = below(rng, count)
        for _ in range((4 * count if uniform(rng) < share else 0) if fresh else 1):
            other = below(rng, count)
            if cost[first + other] < cost[first + chosen]:
                chosen = other
        candidate.modes[node] = chosen


@inline
def _group_finish(due: DueTable, decoder: Decoder, group: int) -> int:
    last = decoder.times[due.members[due.first[unsigned(group)]]].finish
    for at in range(due.first[unsigned(group)], due.first[unsigned(group + 1)]):
        last = max(last, decoder.times[due.members[unsigned(at)]].finish)
    return signed(last)


@inline
def _score(evaluator: DueEvaluator, found: ObjectiveValue) -> int:
    goal, decoder = evaluator.goal, evaluator.general.forward
    if found.faults:
        return max(INVALID, score_of(evaluator.general.objective.scale, found))
    calendars = decoder.profile.calendars
    value = goal.overhead * (
        worked(calendars, goal.calendar, found.finish) - worked(calendars, goal.calendar, 0)
    )
    for group, weight in enumerate(goal.due.weight):
        finish = _group_finish(goal.due, decoder, group)
        if finish > goal.due_tick[unsigned(group)]:
            value += weight * (worked(calendars, goal.calendar, finish) - goal.due.due[unsigned(group)])
    for node in evaluator.priced:
        value += goal.mode_cost[decoder.times[node].mode]
    more_tardy = -((goal.first.tardiness - found.tardiness) // goal.tardiness_step)
    score = _field(0, found.missed - goal.first.missed + (1 << _MISSED_BITS - 1), _MISSED_BITS)
    score = _field(score, more_tardy + (1 << _TARDINESS_BITS - 1), _TARDINESS_BITS)
    score = _field(score, int(min(value * goal.scale, 2.0**VALUE_BITS) + 0.5), VALUE_BITS)
    return _field(score, found.finish // goal.finish_step, FINISH_BITS)


@inline
def _field(score: int, number: int, bits: int) -> int:
    return (score << bits) + min(max(number, 0), (1 << bits) - 1)


@inline
def _hold_due_groups(evaluator: DueEvaluator) -> None:
    """In the backward pass, a group may slip only as far as its due date."""
    due, general = evaluator.goal.due, evaluator.general
    nodes = general.backward.nodes
    for node in due.members:
        nodes[node].release = evaluator.mirrored_release[node]
    for group in range(len(due.weight)):
        last = max(_group_finish(due, general.forward, group), evaluator.goal.due_tick[unsigned(group)])
        for at in range(due.first[unsigned(group)], due.first[unsigned(group + 1)]):
            node = nodes[due.members[unsigned(at)]]
            node.release = max(node.release, -last)
