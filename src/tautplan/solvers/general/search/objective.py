"""How good a plan's schedule is: fewest deadlines missed, then least lateness, then the earliest finish."""

from typing import NamedTuple

from tautplan.jit.kernels import inline, kernel, outlined, signed, unsigned
from tautplan.solvers.general.decoder.serial_scheme import Decoder, arc_bound, event_time, roll_up
from tautplan.solvers.general.decoder.worktime import last_stop
from tautplan.solvers.general.lowering.tables import SPAN, Lowered, Records

INVALID = 2**61
"""A score from here up belongs to no valid schedule."""
_MOST_FAULTS = 2**20
_MOST_EXCESS = 2**39
_MOST_LATENESS = 2**61


class Standing(NamedTuple):
    """Less is better, field by field."""

    faults: int
    """Hard rules that are broken."""
    missed: int
    lateness: int
    """Summed over the missed deadlines, in ticks."""
    finish: int


class Scale(NamedTuple):
    """How a standing is packed into one number. Only a vast plan's lateness loses low bits."""

    horizon: int
    most_missed: int
    lateness_bits: int
    lateness_shift: int


def make_scale(lowered: Lowered) -> Scale:
    plan = lowered.plan
    bits = INVALID.bit_length() - 1 - lowered.horizon.bit_length()
    deadlines = len(plan.dues) + int((plan.arcs.after >= plan.first_fixed).sum())
    most_missed = min(deadlines, 2 ** (bits // 2) - 1)
    wanted = (deadlines * (lowered.horizon - plan.calendars.first_tick)).bit_length()
    lateness_bits = min(wanted, bits - most_missed.bit_length())
    return Scale(lowered.horizon, most_missed, lateness_bits, wanted - lateness_bits)


@inline
def score_of(scale: Scale, standing: Standing) -> int:
    """Beyond the horizon the calendars are not exact, so such a schedule is not valid."""
    if standing.faults or standing.finish > scale.horizon:
        return (
            INVALID + min(standing.faults, _MOST_FAULTS) * _MOST_EXCESS + min(standing.finish, _MOST_EXCESS)
        )
    lateness = min(standing.lateness >> scale.lateness_shift, (1 << scale.lateness_bits) - 1)
    penalty = (min(standing.missed, scale.most_missed) << scale.lateness_bits) + lateness
    return penalty * (scale.horizon + 1) + standing.finish


def finish_of(scale: Scale, score: int) -> int | None:
    return None if score >= INVALID else score % (scale.horizon + 1)


@outlined
def assess(decoder: Decoder, dues: Records) -> Standing:
    """The standing of the schedule in `decoder.times`."""
    times, faults, finish, missed, lateness = decoder.times, 0, 0, 0, 0
    for node in range(len(times)):
        faults, finish = faults + times[unsigned(node)].stranded, max(finish, times[unsigned(node)].finish)
    for due in dues:
        late = event_time(decoder, due.node, due.of_start) - due.tick
        if late > 0:
            missed, lateness = missed + 1, min(lateness + late, _MOST_LATENESS)
    if decoder.first_fixed < len(times):
        for arc in range(decoder.nodes[decoder.first_fixed].first_arc, len(decoder.arcs)):
            late = _overrun(decoder, arc)
            if late > 0:
                missed, lateness = missed + 1, min(lateness + late, _MOST_LATENESS)
    return Standing(faults, missed, lateness, finish)


@inline
def _overrun(decoder: Decoder, index: int) -> int:
    """By how much a link into a pinned task is broken."""
    arc = decoder.arcs[unsigned(index)]
    bound, job = arc_bound(decoder, arc), decoder.jobs[decoder.times[arc.after].job]
    if arc.to_start:
        return signed(bound - job.start)
    return signed(
        (last_stop(decoder.profile.calendars, job.calendar, bound) if job.length else bound) - job.finish
    )


@kernel
def assess_once(decoder: Decoder, dues: Records) -> Standing:
    for node in range(decoder.first_fixed):
        if decoder.nodes[node].kind == SPAN:
            roll_up(decoder, node)
    return assess(decoder, dues)
