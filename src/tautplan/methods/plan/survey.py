"""What a few single passes tell about a plan: its unlevelled dates, and calendars that reach far enough."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from tautplan.engine.lists import topological_order
from tautplan.engine.plan.relist import forward_list
from tautplan.engine.plan.score import Standing, assess_once
from tautplan.engine.plan.serial import UNLIMITED, Decoder, Pass, decode_once, make_decoder
from tautplan.errors import InputError
from tautplan.instance.arrays import Indices, Integers
from tautplan.instance.plan.arrays import SHARED, Plan, Records
from tautplan.instance.plan.layout import Layout
from tautplan.instance.plan.lower import LAST_HORIZON, lift, lower, lower_slots, with_horizon
from tautplan.instance.plan.mirror import mirror
from tautplan.limits import MAX_YEARS
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, roll_up

_HEADROOM = 1.5
"""A search may need a longer schedule than the first, to keep a deadline."""


class Survey:
    """Times are tables like `Decoder.times`, and `jobs` gives each node's job."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.layout = Layout(project)
        self.lowered = lower(self.layout)
        self.network = self.lowered.network
        self.any_order = topological_order(self.network)

    @property
    def plan(self) -> Plan:
        return self.lowered.plan

    @cached_property
    def mirrored(self) -> Plan:
        return mirror(self.lowered)

    def decode(self, order: Indices, how: Pass, jobs: Integers | None = None) -> Records:
        """One forward pass, with the horizon moved until it is exact."""
        while True:
            decoder = self.decoder(jobs)
            if not self.reach(decode_once(decoder, order, how), decoder.times):
                return decoder.times

    def decoder(self, jobs: Integers | None = None) -> Decoder:
        decoder = make_decoder(self.plan)
        if jobs is not None:
            decoder.times.job = jobs
        return decoder

    def reach(self, finish: int, times: Records | None = None) -> bool:
        """Move the horizon well past this finish. True if the finish lay beyond it."""
        horizon, dated = self.lowered.horizon, self.project.dated
        if finish > horizon >= LAST_HORIZON and dated and times is not None:
            raise self._out_of_time(times)
        wanted = min(int(finish * _HEADROOM), LAST_HORIZON) if dated else finish
        if wanted > horizon:
            wanted = min(max(wanted, 2 * horizon), LAST_HORIZON) if dated else wanted
            self.lowered = with_horizon(self.layout, self.lowered, wanted)
            self.__dict__.pop("mirrored", None)
        return finish > horizon

    def unlevelled(self, jobs: Integers | None = None) -> tuple[Records, Indices]:
        """Each task as early as its links and dates allow, and the list that gives these times."""
        order = self.any_order
        if (self.plan.arcs.kind == SHARED).any():
            order = self.list_by(self.decode(order, Pass(limits=UNLIMITED, relaxed=True), jobs).finish)
        return self.decode(order, Pass(limits=UNLIMITED), jobs), order

    def latest_times(self, mirrored: Plan, finish: int, jobs: Integers | None = None) -> Records:
        """Each task as late as this finish allows with unlimited resources."""
        decoder = make_decoder(mirrored)
        if jobs is not None:
            decoder.times.job = jobs
        decode_once(decoder, self.any_order[::-1].copy(), Pass(-finish, UNLIMITED))
        times = decoder.times
        times.start, times.finish = -times.finish, -times.start
        return times

    def list_by(self, key: Integers) -> Indices:
        return forward_list(self.network, key)

    def standing(self, times: Records) -> Standing:
        return assess_once(self.decoder()._replace(times=times.copy()), self.plan.dues)

    def times_of(self, slots: Mapping[str, Slot]) -> Records:
        """A given schedule. Its gates stand at tick 0, before all the tasks that they hold back."""
        self.reach(max([0, *(slot.finish for slot in slots.values())]))
        times = self.decoder().times
        lower_slots(self.layout, self.plan, roll_up(self.project, slots), times)
        return times

    def slots_of(self, times: Records) -> dict[str, Slot]:
        return lift(self.layout, self.plan, times)

    def _out_of_time(self, times: Records) -> InputError:
        beyond = times.finish[self.any_order] > self.lowered.horizon
        task = self.layout.owners[
            self.any_order[np.argmax(beyond)] if beyond.any() else times.finish.argmax()
        ]
        resources = self.project.resource_by_id
        ids = {task.calendar, *(resources[each].calendar for way in task.ways for each in way.demands)}
        names = [each.name for each in self.project.calendars if each.id in ids]
        names = names or [self.project.clock.project_calendar.name]
        calendars = f"calendars {' and '.join(names)} have working time in common"
        return InputError(
            f"Task {task.label} cannot finish within the limit of {MAX_YEARS} years. Check the durations and "
            f"lags, and that its {calendars if len(names) > 1 else f'calendar {names[0]} has working time'}.",
            task.id,
        )
