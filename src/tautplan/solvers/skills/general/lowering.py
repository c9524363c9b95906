"""Lower a project's resources and needs for the general search for teams, and lift its schedules back."""

from collections import Counter
from typing import Any

import numpy as np

from tautplan.jit.structs import Row
from tautplan.model.fixed import fixed_slot
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import Slot
from tautplan.model.skills import needs_team, shortage, spare_units, staffed
from tautplan.model.task import Mode, Task
from tautplan.model.values import MILLIONTHS, millionths
from tautplan.solvers.general.decoder.serial_scheme import make_decoder
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.lower import with_horizon
from tautplan.solvers.general.lowering.tables import LONG_AGO, NEVER, Tables, node_of_each_mode
from tautplan.solvers.skills.general.matching import Matching, Need, Offer
from tautplan.solvers.skills.general.profile import Line, Profile, Step, Use
from tautplan.solvers.skills.general.serial_scheme import TeamDecoder
from tautplan.solvers.skills.general.staffing import Staffing, Work
from tautplan.solvers.skills.general.styles import Preference, Standing
from tautplan.solvers.skills.pools import Pool, scarcity
from tautplan.solvers.skills.relaxation import Relaxation
from tautplan.solvers.skills.teams import calendar_ids, follows_calendars, team_of

_UNLIMITED = 2**62


class Lowered:
    """The general instance of the relaxation without pools, and the tables of resources that go with it.

    `all_loads` keeps the loads of unlimited resources too.
    """

    def __init__(self, project: Project, pools: list[Pool], all_loads: bool) -> None:
        self.project, self._pools = project, pools
        self.instance = instance = GeneralInstance(Relaxation(project).project)
        self.resources = [
            each
            for each in project.resources
            if each.renewable and (all_loads or each.levelled or each.skills)
        ]
        self._index = {resource.id: number for number, resource in enumerate(self.resources)}
        self._uses: list[tuple[int, ...]] = []
        self._need_units: list[int] = []
        self._teams: dict[object, tuple[int, ...]] = {}
        modes = instance.tables.modes
        rows = zip(instance.numbering.modes, modes.length.tolist(), modes.calendar.tolist(), strict=True)
        self.works = _table(
            Work, [self._work(project.task_by_id[task.id], mode, *row) for (task, mode), *row in rows]
        )
        self.uses = _table(Use, self._uses)
        self.usable = instance.usable & (self.works.team_size >= 0)
        first_mode = instance.tables.nodes.first_mode
        self.usable |= ~np.logical_or.reduceat(self.usable, first_mode)[node_of_each_mode(instance.tables)]
        self.works.team_size[:] = np.maximum(self.works.team_size, 0)
        self._team_sizes = np.maximum.reduceat(self.works.team_size, first_mode)
        instance.lowered = with_horizon(instance.numbering, instance.lowered, instance.lowered.horizon)

    def _work(self, task: Task, mode: int, length: int, calendar: int) -> tuple[int, ...]:
        """A row of `Work`. The team's size is -1 if there is no team for this mode."""
        option, first = task.all_modes[mode], len(self._uses)
        for resource, units in option.demands.items() if length else ():
            if resource in self._index:
                self._uses.append((self._index[resource], millionths(units), calendar, 0, 0))
        demands = first, len(self._uses)
        if not (length and needs_team(task, option)):
            return length, calendar, *demands, 0, 0, 0, 0, 0
        own = frozenset(calendar_ids(self.project, task, option))
        skilled = tuple(
            each for each in option.demands.items() if self.project.resource_by_id[each[0]].skills
        )
        key = tuple(task.needs.items()), own, skilled, follows_calendars(self.project, task) or calendar
        if key not in self._teams:
            self._teams[key] = self._team(task, option, own, calendar)
        alone, *team = self._teams[key]
        return length, alone, *demands, *team

    def _team(self, task: Task, mode: Mode | Task, own: frozenset[str], calendar: int) -> tuple[int, ...]:
        """The calendar without any member's, where the offers and needs are, and the team's size."""
        project, numbering, first_use = self.project, self.instance.numbering, len(self._uses)
        follows, time_of = follows_calendars(project, task), numbering.project.clock.time_of
        alone = numbering.calendar(time_of(*own or [None])) if follows else calendar
        if shortage(project, task, mode):
            return alone, 0, 0, 0, 0, -1
        for resource_id, spare in spare_units(project, task, mode).items():
            resource, taken = (
                project.resource_by_id[resource_id],
                millionths(mode.demands.get(resource_id, 0)),
            )
            binding = bool(follows and resource.calendar)
            with_it = numbering.calendar(time_of(*own, resource.calendar)) if binding else alone
            needs = sum(1 << bit for bit, skill in enumerate(task.needs) if skill in resource.skills)
            for unit in range(1, spare + 1):
                self._uses.append(
                    (self._index[resource_id], taken + unit * MILLIONTHS, with_it, binding, needs)
                )
        self._need_units += task.needs.values()
        needs_at = len(self._need_units) - len(task.needs), len(self._need_units)
        return alone, first_use, len(self._uses), *needs_at, sum(task.needs.values())

    def make_decoder(self, tables: Tables, mirrored: bool, typical_span: int) -> TeamDecoder:
        works, sizes, size = self.works, self._team_sizes, len(tables.nodes)
        offers, largest = int((works.end_offer - works.first_offer).max()), int(sizes.max()) + 1
        staffing = Staffing(
            works=works,
            uses=self.uses,
            need_units=self._need_units,
            profile=self._profile(mirrored),
            matching=Matching(offers=Offer.table(offers), needs=Need.table(largest), members=[0] * largest),
            preference=self._preference(typical_span),
            team_calendars=[0] * largest,
        )
        fixed = tables.first_fixed + np.flatnonzero(sizes[tables.first_fixed :])
        by_start = fixed[np.argsort(tables.modes.start[tables.nodes.first_mode[fixed]], kind="stable")]
        return TeamDecoder(
            make_decoder(tables),
            staffing,
            by_start.astype(np.uint32),
            np.zeros(size, np.uint8),
            np.cumsum(sizes) - sizes,
            np.zeros(sizes.sum(), np.int64),
            np.zeros((size, 2), np.int64),
        )

    def _profile(self, mirrored: bool) -> Profile:
        """A line has room for two steps for each mode that may use it."""
        works, users = self.works, np.zeros(len(self.uses) + 1, np.int64)
        for first, end in ((works.first_demand, works.end_demand), (works.first_offer, works.end_offer)):
            np.add.at(users, first, 1)
            np.add.at(users, end, -1)
        room = 2 * np.bincount(self.uses.resource, users.cumsum()[:-1], len(self.resources)).astype(np.int64)
        empty = [self._empty_steps(resource, mirrored) for resource in self.resources]
        counts = np.array(list(map(len, empty)), np.int64)
        room, ends = room + counts + 1, counts.cumsum()
        lines = Line.table(len(room), first=room.cumsum() - room, first_empty=ends - counts, end_empty=ends)
        return Profile(
            lines=lines,
            steps=Step.table(room.sum()),
            empty=_table(Step, [row for rows in empty for row in rows]),
        )

    def _empty_steps(self, resource: Resource, mirrored: bool) -> list[tuple[int, ...]]:
        ticks = list(map(self.project.clock.tick, resource.changes))
        capacities = [
            _UNLIMITED if each is None else millionths(each)
            for each in (resource.capacity, *resource.changes.values())
        ]
        if mirrored:
            ticks, capacities = [-tick for tick in reversed(ticks)], capacities[::-1]
        steps = [
            (begin, 0, capacity) for begin, capacity in zip([2 * LONG_AGO, *ticks], capacities, strict=True)
        ]
        return [*steps, (NEVER, 0, _UNLIMITED + 1)]

    def _preference(self, typical_span: int) -> Preference:
        wanted, skilled = scarcity(self._pools), [each for each in self.resources if each.skills]

        def places(key: Any) -> list[int]:
            place = {each: number for number, each in enumerate(sorted(set(map(key, skilled))))}
            return [place[key(each)] if each.skills else 0 for each in self.resources]

        standings = Standing.table(
            len(self.resources),
            by_scarcity=places(
                lambda each: (wanted[each.id], len(each.skills), each.rate, self._index[each.id])
            ),
            by_rate=places(lambda each: each.rate),
            by_hiring=places(lambda each: (each.rate, -len(each.skills), self._index[each.id])),
        )
        return Preference(standings=standings, skilled=len(skilled), typical_span=typical_span)

    def lift(self, teams: TeamDecoder) -> dict[str, Slot]:
        """The schedule that was last decoded."""
        project, times = self.project, teams.decoder.times
        slots, sizes = self.instance.slots_of(times), self.works.team_size[times.mode]
        for node in np.flatnonzero(sizes).tolist():
            task, first = (
                project.task_by_id[self.instance.numbering.owners[node].id],
                teams.first_member[node],
            )
            units = Counter(self.resources[each].id for each in teams.members[first : first + sizes[node]])
            slots[task.id] = slots[task.id]._replace(assigned=team_of(project, task, units))
        plain = staffed(project, slots)
        for node in teams.fixed.tolist():
            slot = slots[task_id := self.instance.numbering.owners[node].id]
            slots[task_id] = fixed_slot(plain, plain.task_by_id[task_id], slot.mode)._replace(
                assigned=slot.assigned
            )
        return slots


def _table(kind: type[Row], rows: list[tuple[int, ...]]) -> Any:
    columns = np.array(rows, np.int64).reshape(len(rows), len(kind.__annotations__)).T
    return kind.table(len(rows), **dict(zip(kind.__annotations__, columns, strict=True)))
