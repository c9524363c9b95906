"""How good a staffed schedule is, roughly, as one number. The model's own ranking has the last word."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import routine, signed
from tautplan.model.objective import Objective
from tautplan.model.terms import due_dates, mode_cost, peak_weight, priority_levels
from tautplan.model.values import MILLIONTHS
from tautplan.search.mode_budgets import Reals
from tautplan.search.network import Indices, Integers, row_starts
from tautplan.solvers.general.decoder.worktime import worked
from tautplan.solvers.skills.general.lowering import Lowered
from tautplan.solvers.skills.general.profile import Profile
from tautplan.solvers.skills.general.serial_scheme import TeamDecoder

FINISH, DUE_DATES, COST, PEAK, SMOOTH = range(5)
_KINDS = {
    "makespan": FINISH,
    "priority": DUE_DATES,
    "tardiness": DUE_DATES,
    "cost": COST,
    "peak": PEAK,
    "smooth": SMOOTH,
}
INVALID = 2**61
"""A score from here up belongs to no valid schedule."""
_EXPONENT_BITS, _MANTISSA_BITS = 6, 52
_ONE = 1023 << _MANTISSA_BITS
"""The bits of the float 1."""
_VALUE_UNITS = 64
_PRIORITY_STEP = 0.01
"""What a priority counts for, against the next higher one."""


class Valuation(NamedTuple):
    """What it takes to work out the objective's value. Times are the project calendar's working ticks."""

    kind: int
    calendar: int
    resource_price: Reals
    """Its rate, or under `peak` its weight."""
    mode_cost: Reals
    """Of the plain demands."""
    mode_length: Reals
    """The ticks that a team is paid for."""
    overhead: float
    first_due: Indices
    due_nodes: Integers
    """The nodes whose last finish each due date applies to."""
    due: Integers
    due_weight: Reals


def make_valuation(lowered: Lowered, objective: Objective) -> Valuation:
    project, numbering = lowered.project, lowered.instance.numbering
    clock, kind = project.clock, _KINDS[objective.name]
    dues = []
    if objective.name == "tardiness":
        for task, due in due_dates(project):
            under = numbering.work_under(task.id) if task.id in project.children else [task]
            dues.append(([each.id for each in under], clock.tick(due), float(task.weight)))
    elif objective.name == "priority":
        for place, level in enumerate(priority_levels(project)):
            dues += [([task], 0, _PRIORITY_STEP**place / len(level)) for task in level]
    modes = [(project.task_by_id[task.id], mode) for task, mode in numbering.modes if kind == COST]
    return Valuation(
        kind,
        numbering.calendar(numbering.project.clock.project_time),
        np.array([peak_weight(each) if kind == PEAK else each.rate for each in lowered.resources], float),
        np.array([mode_cost(project, task, mode) * clock.ticks_per_unit for task, mode in modes], float),
        np.array([clock.length(task.all_modes[mode].duration, task.elapsed) for task, mode in modes], float),
        float(project.overhead),
        row_starts(
            np.repeat(np.arange(len(dues)), np.array([len(each[0]) for each in dues], int)), len(dues)
        ),
        np.array([numbering.work[task] for tasks, _, _ in dues for task in tasks], np.int64),
        np.array([each[1] for each in dues], np.int64),
        np.array([each[2] for each in dues], float),
    )


@routine
def value_of(valuation: Valuation, teams: TeamDecoder, finish: int) -> float:
    calendars = teams.decoder.profile.calendars
    length = float(worked(calendars, valuation.calendar, finish) - worked(calendars, valuation.calendar, 0))
    if valuation.kind == FINISH:
        return length
    if valuation.kind == DUE_DATES:
        return _weighted_tardiness(valuation, teams)
    if valuation.kind == COST:
        return _work_cost(valuation, teams) + valuation.overhead * length
    return _load_value(valuation, teams, teams.staffing.profile)


@routine
def _weighted_tardiness(valuation: Valuation, teams: TeamDecoder) -> float:
    calendars, total = teams.decoder.profile.calendars, 0.0
    for group in range(len(valuation.due)):
        finish = due = valuation.due[group]
        for node in valuation.due_nodes[valuation.first_due[group] : valuation.first_due[group + 1]]:
            finish = max(finish, teams.decoder.times[node].finish)
        late = worked(calendars, valuation.calendar, finish) - worked(calendars, valuation.calendar, due)
        total += valuation.due_weight[group] * late
    return total


@routine
def _work_cost(valuation: Valuation, teams: TeamDecoder) -> float:
    total = 0.0
    for node in range(len(teams.decoder.times)):
        mode, first = teams.decoder.times[node].mode, teams.first_member[node]
        total += valuation.mode_cost[mode]
        for resource in teams.members[first : first + teams.staffing.works[mode].team_size]:
            total += valuation.resource_price[resource] * valuation.mode_length[mode]
    return total


@routine
def _load_value(valuation: Valuation, teams: TeamDecoder, profile: Profile) -> float:
    calendars, total = teams.decoder.profile.calendars, 0.0
    for resource in range(len(profile.lines)):
        peak, squares = 0.0, 0.0
        for step in range(profile.lines[resource].first + 1, profile.lines[resource].last - 1):
            load = profile.steps[step].load / MILLIONTHS
            end = worked(calendars, valuation.calendar, profile.steps[step + 1].begin)
            squares += load * load * (end - worked(calendars, valuation.calendar, profile.steps[step].begin))
            peak = max(peak, load)
        total += valuation.resource_price[resource] * peak if valuation.kind == PEAK else squares
    return total


@routine
def score_of(missed: int, tardiness: int, value: float, finish: int) -> int:
    score = _packed(_packed(signed(0), float(missed), 2), float(tardiness), 11)
    return _packed(_packed(score, value * _VALUE_UNITS, 16), float(finish), 8)


@routine
def invalid_score(faults: int, finish: int) -> int:
    return INVALID + _packed(min(faults, 2**20), float(finish), 20)


@routine
def _packed(score: int, amount: float, bits: int) -> int:
    """The score with a less important amount after it, as a float with a mantissa of so many bits."""
    word = np.float64(min(max(amount, 0.0), 2.0**60) + 1.0).view(np.int64) - _ONE
    return signed(score << (_EXPONENT_BITS + bits) | word >> (_MANTISSA_BITS - bits))
