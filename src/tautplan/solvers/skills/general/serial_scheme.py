"""The serial scheme that chooses teams. Links and dates are the general decoder's, and resources its own."""

from typing import NamedTuple

from tautplan.jit.kernels import routine, signed
from tautplan.search.evolution.candidate import Modes
from tautplan.search.network import Indices, Integers
from tautplan.solvers.general.decoder.serial_scheme import Decoder, event_time, ready, roll_up
from tautplan.solvers.general.decoder.unscheduling import least_origin
from tautplan.solvers.general.decoder.worktime import latest, worked
from tautplan.solvers.general.lowering.tables import FIXED, LONG_AGO, NEVER, SPAN, Records
from tautplan.solvers.skills.general.profile import clear
from tautplan.solvers.skills.general.staffing import (
    Staffing,
    find_place,
    hold_demands,
    hold_team,
    member_use,
    staff_fixed,
)

_LAG_ROUNDS = 8


class TeamDecoder(NamedTuple):
    """The decoder of one direction, and the schedule and the teams that it last made."""

    decoder: Decoder
    staffing: Staffing
    fixed: Indices
    """The nodes that cannot move and have needs, by their starts."""
    styles: Modes
    first_member: Integers
    members: Integers
    """The resource of each unit of each node's team."""
    floors: Integers
    """For each node, a finish and a start that maximum lags keep it from coming before."""


@routine
def decode(teams: TeamDecoder, order: Indices, floor: int, max_lags: Records) -> tuple[int, int]:
    """Returns the numbers of maximum lags that stay broken, and of fixed tasks that lack a free team."""
    for node in range(len(order)):
        teams.floors[node, 0], teams.floors[node, 1] = LONG_AGO, floor
    broken, overloads = 0, 0
    for _ in range(_LAG_ROUNDS):
        overloads = _place_fixed(teams)
        for listed in order:
            kind = teams.decoder.nodes[listed].kind
            if kind == SPAN:
                roll_up(teams.decoder, signed(listed))
            elif kind != FIXED:
                _place(teams, signed(listed))
        broken = _delay_predecessors(teams, max_lags)
        if not broken:
            break
    return broken, overloads


@routine
def _place_fixed(teams: TeamDecoder) -> int:
    decoder, staffing, overloads = teams.decoder, teams.staffing, 0
    clear(staffing.profile)
    for node in range(len(decoder.times)):
        times = decoder.times[node]
        times.finish, times.stranded = NEVER, False
        if node >= decoder.first_fixed:
            times.start, times.finish = decoder.modes[times.mode].start, decoder.modes[times.mode].finish
            hold_demands(staffing, staffing.works[times.mode], times.start, times.finish)
    for listed in teams.fixed:
        times = decoder.times[listed]
        work = staffing.works[times.mode]
        if work.team_size:
            staffing.preference.style = teams.styles[listed]
            overloads += not staff_fixed(staffing, decoder.profile.calendars, work, times.start)
            times.finish = staffing.finish
            hold_team(staffing, work, times.start, times.finish)
            _note_team(teams, signed(listed))
    return overloads


@routine
def _place(teams: TeamDecoder, node: int) -> None:
    decoder, staffing, times = teams.decoder, teams.staffing, teams.decoder.times[node]
    calendars, work, calendar = (
        decoder.profile.calendars,
        staffing.works[times.mode],
        decoder.modes[times.mode].calendar,
    )
    linked_start, linked_finish = ready(decoder, node, False)
    start, finish = max(linked_start, teams.floors[node, 1]), max(linked_finish, teams.floors[node, 0])
    if not work.length:
        start = max(start, finish)
        if decoder.nodes[node].waits:
            start = latest(calendars, calendar, worked(calendars, calendar, start))
        times.start = times.finish = start
        return
    begin = worked(calendars, calendar, start)
    if finish > start:
        begin = max(begin, worked(calendars, calendar, finish) - work.length)
    start, staffing.preference.style = latest(calendars, calendar, begin), teams.styles[node]
    found = find_place(staffing, calendars, work, start)
    times.stranded = found >= NEVER
    times.start, times.finish = (start, start + work.length) if times.stranded else (found, staffing.finish)
    if not times.stranded:
        hold_demands(staffing, work, times.start, times.finish)
        hold_team(staffing, work, times.start, times.finish)
    _note_team(teams, node)


@routine
def _note_team(teams: TeamDecoder, node: int) -> None:
    work = teams.staffing.works[teams.decoder.times[node].mode]
    for member in range(work.team_size):
        teams.members[teams.first_member[node] + member] = member_use(teams.staffing, work, member).resource


@routine
def _delay_predecessors(teams: TeamDecoder, max_lags: Records) -> int:
    """Raise the floor of each broken lag's predecessor for the next pass, and count those lags."""
    broken = 0
    for lag in max_lags:
        least = least_origin(teams.decoder, lag)
        if event_time(teams.decoder, lag.before, lag.from_start) < least:
            end = signed(lag.from_start)
            teams.floors[lag.before, end] = max(teams.floors[lag.before, end], least)
            broken += 1
    return broken
