"""How good a schedule is: fewest deadlines missed, then least tardiness, then the earliest finish."""

from typing import NamedTuple

from tautplan.jit.kernels import inline, kernel, routine, signed, unsigned
from tautplan.solvers.general.decoder.serial_scheme import Decoder, arc_bound, event_time, roll_up
from tautplan.solvers.general.decoder.worktime import last_stop
from tautplan.solvers.general.lowering.tables import SPAN, Lowered, Records

INVALID = 2**61
"""A score from here up belongs to no valid schedule."""
_MOST_FAULTS = 2**20
_MOST_EXCESS = 2**39
_MOST_TARDINESS = 2**61


class ObjectiveValue(NamedTuple):
    """How good a schedule is. Less is better, field by field."""

    faults: int
    """Hard rules that are broken."""
    missed: int
    tardiness: int
    """Summed over the missed deadlines, in ticks."""
    finish: int


class Scale(NamedTuple):
    """The layout of an objective value in one number. Only a vast project's tardiness loses low bits."""

    horizon: int
    most_missed: int
    tardiness_bits: int
    tardiness_shift: int


def make_scale(lowered: Lowered) -> Scale:
    tables = lowered.tables
    bits = INVALID.bit_length() - 1 - lowered.horizon.bit_length()
    deadlines = len(tables.deadlines) + int((tables.arcs.after >= tables.first_fixed).sum())
    most_missed = min(deadlines, 2 ** (bits // 2) - 1)
    wanted = (deadlines * (lowered.horizon - tables.calendars.first_tick)).bit_length()
    tardiness_bits = min(wanted, bits - most_missed.bit_length())
    return Scale(lowered.horizon, most_missed, tardiness_bits, wanted - tardiness_bits)


@inline
def score_of(scale: Scale, value: ObjectiveValue) -> int:
    """Beyond the horizon the calendars are not exact, so such a schedule is not valid."""
    if value.faults or value.finish > scale.horizon:
        return INVALID + min(value.faults, _MOST_FAULTS) * _MOST_EXCESS + min(value.finish, _MOST_EXCESS)
    tardiness = min(value.tardiness >> scale.tardiness_shift, (1 << scale.tardiness_bits) - 1)
    penalty = (min(value.missed, scale.most_missed) << scale.tardiness_bits) + tardiness
    return penalty * (scale.horizon + 1) + value.finish


def finish_of(scale: Scale, score: int) -> int | None:
    return None if score >= INVALID else score % (scale.horizon + 1)


@routine
def assess(decoder: Decoder, deadlines: Records) -> ObjectiveValue:
    """The objective value of the schedule in `decoder.times`."""
    times, faults, finish, missed, tardiness = decoder.times, 0, 0, 0, 0
    for node in range(len(times)):
        faults, finish = faults + times[unsigned(node)].stranded, max(finish, times[unsigned(node)].finish)
    for deadline in deadlines:
        late = event_time(decoder, deadline.node, deadline.of_start) - deadline.tick
        if late > 0:
            missed, tardiness = missed + 1, min(tardiness + late, _MOST_TARDINESS)
    if decoder.first_fixed < len(times):
        for arc in range(decoder.nodes[decoder.first_fixed].first_arc, len(decoder.arcs)):
            late = _overrun(decoder, arc)
            if late > 0:
                missed, tardiness = missed + 1, min(tardiness + late, _MOST_TARDINESS)
    return ObjectiveValue(faults, missed, tardiness, finish)


@inline
def _overrun(decoder: Decoder, index: int) -> int:
    """By how much a link into a pinned task is broken."""
    arc = decoder.arcs[unsigned(index)]
    bound, mode = arc_bound(decoder, arc), decoder.modes[decoder.times[arc.after].mode]
    if arc.to_start:
        return signed(bound - mode.start)
    return signed(
        (last_stop(decoder.profile.calendars, mode.calendar, bound) if mode.length else bound) - mode.finish
    )


@kernel
def assess_once(decoder: Decoder, deadlines: Records) -> ObjectiveValue:
    for node in range(decoder.first_fixed):
        if decoder.nodes[node].kind == SPAN:
            roll_up(decoder, node)
    return assess(decoder, deadlines)
