"""Place one task: find the first time at which it has its plain demands and a team that suits its style."""

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.model.values import MILLIONTHS
from tautplan.solvers.general.decoder.worktime import add, latest, shift_end, worked
from tautplan.solvers.general.lowering.tables import NEVER, Calendars
from tautplan.solvers.skills.general.matching import Matching, match
from tautplan.solvers.skills.general.profile import Profile, Use, first_fit, hold, next_room
from tautplan.solvers.skills.general.styles import FIRST_START, Preference, rank_offer

_PATIENCE = 100
"""After so many tries a task takes whoever can start first, since its favourites may never work together."""


class Work(Row):
    """What one mode takes. Its plain demands and its offers are uses."""

    length: int
    calendar: int
    """When it works if no member's calendar binds."""
    first_demand: int
    end_demand: int
    first_offer: int
    end_offer: int
    first_need: int
    end_need: int
    team_size: int


class Staffing(Struct):
    """The tables and the state of a pass, beside those of the general decoder."""

    works: Array[Work]
    uses: Array[Use]
    need_units: Array[int]
    profile: Profile
    matching: Matching
    preference: Preference
    team_calendars: Array[int]
    calendar_count: int
    """The distinct calendars of the team at hand. It works when they all do."""
    finish: int
    """Of the task that was last placed."""


@routine
def find_place(staffing: Staffing, calendars: Calendars, work: Work, start: int) -> int:
    """The task's start, or NEVER. Its team is in the matching in either case."""
    _open(staffing, work)
    tick, tries = start, 0
    while tick < NEVER:
        later = tick
        for use in range(work.first_demand, work.end_demand):
            later = first_fit(staffing.profile, calendars, staffing.uses[use], later, work.length)
        later = max(later, _choose_team(staffing, calendars, work, later if later < NEVER else tick))
        if later == tick:
            staffing.finish = _team_finish(staffing, calendars, work, tick)
            later = _next_room_for_all(staffing, calendars, work, tick)
            if later == tick:
                break
        tick, tries = later, tries + 1
        if tries == _PATIENCE:
            staffing.preference.style = FIRST_START
            _open(staffing, work)
    return tick


@routine
def staff_fixed(staffing: Staffing, calendars: Calendars, work: Work, start: int) -> bool:
    """Choose the team of a task that cannot wait, and whose demands are held. False if it lacks room."""
    _open(staffing, work)
    for place in range(staffing.matching.offer_count):
        use, offer = staffing.uses[work.first_offer + place], staffing.matching.offers[place]
        offer.start = latest(calendars, use.calendar, worked(calendars, use.calendar, start))
        finish = add(calendars, use.calendar, start, work.length)
        if next_room(staffing.profile, calendars, use, offer.start, finish) != offer.start:
            offer.start = NEVER
        rank_offer(staffing.preference, offer, use.resource, finish)
    with_room = _choose_team(staffing, calendars, work, start) < NEVER
    staffing.finish = _team_finish(staffing, calendars, work, start)
    return with_room


@routine
def hold_demands(staffing: Staffing, work: Work, start: int, finish: int) -> None:
    for use in range(work.first_demand, work.end_demand):
        hold(staffing.profile, staffing.uses[use].resource, start, finish, staffing.uses[use].units)


@routine
def hold_team(staffing: Staffing, work: Work, start: int, finish: int) -> None:
    for member in range(work.team_size):
        hold(staffing.profile, member_use(staffing, work, member).resource, start, finish, MILLIONTHS)


@routine
def member_use(staffing: Staffing, work: Work, member: int) -> Use:
    return staffing.uses[work.first_offer + staffing.matching.members[member]]


@routine
def _open(staffing: Staffing, work: Work) -> None:
    matching = staffing.matching
    matching.offer_count, matching.need_count = (
        work.end_offer - work.first_offer,
        work.end_need - work.first_need,
    )
    for place in range(matching.offer_count):
        matching.offers[place].start = -NEVER
        matching.offers[place].needs = staffing.uses[work.first_offer + place].needs


@routine
def _choose_team(staffing: Staffing, calendars: Calendars, work: Work, start: int) -> int:
    """Choose by when each unit could do the task alone, and return the last such start in the team."""
    matching, last = staffing.matching, start
    for place in range(matching.offer_count):
        use, offer = staffing.uses[work.first_offer + place], matching.offers[place]
        if offer.start < start:
            offer.start = first_fit(staffing.profile, calendars, use, start, work.length)
            finish = add(calendars, use.calendar, offer.start, work.length)
            rank_offer(staffing.preference, offer, use.resource, finish)
    for need in range(matching.need_count):
        matching.needs[need].missing = staffing.need_units[work.first_need + need]
    match(matching, work.team_size)
    for member in range(work.team_size):
        last = max(last, matching.offers[matching.members[member]].start)
    return last


@routine
def _next_room_for_all(staffing: Staffing, calendars: Calendars, work: Work, start: int) -> int:
    """A team may take longer than any of its members would alone."""
    later = start
    for place in range(work.first_demand, work.end_demand):
        later = max(
            later, next_room(staffing.profile, calendars, staffing.uses[place], start, staffing.finish)
        )
    for member in range(work.team_size if staffing.calendar_count else 0):
        use = member_use(staffing, work, member)
        later = max(later, next_room(staffing.profile, calendars, use, start, staffing.finish))
    return later


@routine
def _team_finish(staffing: Staffing, calendars: Calendars, work: Work, start: int) -> int:
    """The work is done shift by shift, in the time that the members' calendars have in common."""
    _list_calendars(staffing, work)
    if staffing.calendar_count <= 1:
        calendar = staffing.team_calendars[0] if staffing.calendar_count else work.calendar
        return add(calendars, calendar, start, work.length)
    tick, left = start, work.length
    while left:
        opening, end = tick, NEVER
        for place in range(staffing.calendar_count):
            calendar = staffing.team_calendars[place]
            opening = max(opening, latest(calendars, calendar, worked(calendars, calendar, tick)))
            end = min(end, shift_end(calendars, calendar, tick + 1))
        done = min(left, end - tick) if opening == tick else 0
        tick, left = opening + done, left - done
    return tick


@routine
def _list_calendars(staffing: Staffing, work: Work) -> None:
    count = 0
    for member in range(work.team_size):
        use = member_use(staffing, work, member)
        new = use.binding
        for place in range(count):
            new &= staffing.team_calendars[place] != use.calendar
        staffing.team_calendars[count] = use.calendar if new else 0
        count += new
    staffing.calendar_count = count
