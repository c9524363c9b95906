"""What a few single passes tell of a project: its unlevelled dates, and calendars that reach far enough."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tautplan.errors import InputError
from tautplan.jit.interpret import unless_cold
from tautplan.jit.kernels import Function
from tautplan.limits import MAX_YEARS
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, last_finish, roll_up
from tautplan.search.network import Indices, Integers
from tautplan.search.task_lists import topological_order
from tautplan.solvers.general.decoder.relisting import forward_list
from tautplan.solvers.general.decoder.serial_scheme import UNLIMITED, Decoder, Pass, decode_once, make_decoder
from tautplan.solvers.general.lowering.arcs import inverted_arcs, list_network
from tautplan.solvers.general.lowering.lower import LAST_HORIZON, lift, lower, lower_slots, with_horizon
from tautplan.solvers.general.lowering.mirror import mirror
from tautplan.solvers.general.lowering.numbering import Numbering
from tautplan.solvers.general.lowering.tables import SHARED, Records, Tables, node_of_each_mode
from tautplan.solvers.general.lowering.usable_modes import usable_modes
from tautplan.solvers.general.search.objective import ObjectiveValue, assess_once

_MOST_INTERPRETED = 3000
_HEADROOM = 1.5
"""A search may need a longer schedule than the first, to keep a deadline."""


class GeneralInstance:
    """A lowered project, with its temporal analysis.

    Times are tables like `Decoder.times`, and `modes` gives each node's mode.
    """

    def __init__(self, project: Project, pausing: bool = True) -> None:
        self.project = project
        self.numbering = Numbering(project, pausing)
        self.lowered = lower(self.numbering)
        self.network = self.lowered.network
        self.has_modes = len(self.tables.modes) > len(self.tables.nodes)
        self.has_max_lags = len(self.lowered.max_lags) > 0
        self.unschedules = self.has_max_lags or len(inverted_arcs(self.tables)) > 0
        """Whether a search's decoder may have to take tasks back out."""
        self.search_network = list_network(self.tables, inverting=True) if self.unschedules else self.network
        self.searching = len(self.tables.nodes) > _MOST_INTERPRETED
        """Until a search needs the kernels, a small project does not wait for them to compile."""
        self.any_order = topological_order(self.network, self._runner)

    @property
    def tables(self) -> Tables:
        return self.lowered.tables

    def _runner(self, kernel: Function) -> Function:
        return kernel if self.searching else unless_cold(kernel)

    @cached_property
    def mirrored(self) -> Tables:
        return mirror(self.lowered)

    @cached_property
    def unpaused(self) -> "GeneralInstance":
        """With unlimited resources, splittable tasks have nothing to pause for."""
        return GeneralInstance(self.project, pausing=False) if self.project.interruptions else self

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        return usable_modes(self.numbering, self.tables)

    def modes_by(self, cost: NDArray[Any]) -> Integers:
        """Each node's usable mode of the least cost."""
        return np.lexsort((cost, ~self.usable, node_of_each_mode(self.tables)))[self.tables.nodes.first_mode]  # type: ignore[no-any-return]

    def decode(
        self, order: Indices, how: Pass, modes: Integers | None = None, max_lags: bool = True
    ) -> Records:
        """One forward pass, with the horizon moved until it is exact."""
        times = self._within_horizon(lambda decoder: self._runner(decode_once)(decoder, order, how), modes)
        if not (max_lags and self.has_max_lags):
            return times
        return self._within_horizon(
            lambda decoder: self._decode_with_lags(decoder, order, how, thorough=True), modes
        )

    def repeat(self, order: Indices, modes: Integers) -> Records:
        """The schedule that a search made of this list."""
        decoder = self.decoder(modes)
        if self.unschedules:
            self._decode_with_lags(decoder, order, Pass(), thorough=False)
        else:
            self._runner(decode_once)(decoder, order, Pass())
        return decoder.times

    def earliest(self, limits: int, max_lags: bool = True) -> Records:
        """Times that no schedule can beat."""
        if not self.has_modes:
            return self.decode(self.any_order, Pass(limits=limits, relaxed=True), max_lags=max_lags)
        from tautplan.solvers.general.decoder.modes import decode_optimistic

        # What a pinned task holds depends on its mode.
        how = Pass(limits=UNLIMITED if self.tables.size > self.tables.first_fixed else limits, relaxed=True)
        return self._within_horizon(
            lambda decoder: decode_optimistic(decoder, self.any_order, self.usable, how), None
        )

    def decoder(self, modes: Integers | None = None) -> Decoder:
        decoder = make_decoder(
            self.tables._replace(nodes=self.tables.nodes.copy()) if self.unschedules else self.tables
        )
        if modes is not None:
            decoder.times.mode = modes
        return decoder

    def _decode_with_lags(self, decoder: Decoder, order: Indices, how: Pass, thorough: bool) -> None:
        from tautplan.solvers.general.decoder.unscheduling import decode_with_lags_once, make_unscheduler

        decode_with_lags_once(
            make_unscheduler(self.lowered, thorough, closing_fully=True), decoder, order, how
        )

    def _within_horizon(self, run_pass: Callable[[Decoder], object], modes: Integers | None) -> Records:
        while True:
            decoder = self.decoder(modes)
            run_pass(decoder)
            times = decoder.times
            if not self.reach(int(times.finish.max(initial=0)), times):
                return times

    def reach(self, finish: int, times: Records | None = None) -> bool:
        """Move the horizon well past this finish. True if the finish lay beyond it."""
        horizon, dated = self.lowered.horizon, self.project.dated
        if finish > horizon >= LAST_HORIZON and dated and times is not None:
            raise self._out_of_time(times)
        wanted = min(int(finish * _HEADROOM), LAST_HORIZON) if dated else finish
        if wanted > horizon:
            wanted = min(max(wanted, 2 * horizon), LAST_HORIZON) if dated else wanted
            self.lowered = with_horizon(self.numbering, self.lowered, wanted)
            self.__dict__.pop("mirrored", None)
        return dated and finish > horizon

    def unlevelled(self, modes: Integers | None = None) -> tuple[Records, Indices]:
        """Each task as early as its links and dates allow, and the list that gives these times."""
        order = self.any_order
        if (self.tables.arcs.kind == SHARED).any():
            order = self.list_by(
                self.decode(order, Pass(limits=UNLIMITED, relaxed=True), modes, False).finish
            )
        return self.decode(order, Pass(limits=UNLIMITED), modes), order

    def overloads(self, times: Records, order: Indices) -> bool:
        """Whether a task that can move takes part in an overload. `order` is the list that gave the times."""
        nodes = self.tables.nodes.copy()
        nodes.release = times.start
        decoder = self.decoder(times.mode)._replace(nodes=nodes)
        self._runner(decode_once)(decoder, order, Pass())
        return bool((decoder.times != times).any())

    def latest_times(self, mirrored: Tables, finish: int, modes: Integers | None = None) -> Records:
        """Each task as late as this finish allows with unlimited resources."""
        decoder = make_decoder(mirrored)
        if modes is not None:
            decoder.times.mode = modes
        self._runner(decode_once)(decoder, self.any_order[::-1].copy(), Pass(-finish, UNLIMITED))
        times = decoder.times
        times.start, times.finish = -times.finish, -times.start
        return times

    def list_by(self, key: Integers) -> Indices:
        return forward_list(self.network, key)

    def value(self, times: Records) -> ObjectiveValue:
        return self._runner(assess_once)(self.decoder()._replace(times=times.copy()), self.tables.deadlines)

    def times_of(self, slots: Mapping[str, Slot]) -> Records:
        """A given schedule. Its gates stand at tick 0, before all the tasks that they hold back."""
        self.reach(last_finish(slots))
        times = self.decoder().times
        lower_slots(self.numbering, self.tables, roll_up(self.project, slots), times)
        return times

    def slots_of(self, times: Records) -> dict[str, Slot]:
        return lift(self.numbering, self.tables, times)

    def _out_of_time(self, times: Records) -> InputError:
        beyond = times.finish[self.any_order] > self.lowered.horizon
        task = self.numbering.owners[
            self.any_order[np.argmax(beyond)] if beyond.any() else times.finish.argmax()
        ]
        resources = self.project.resource_by_id
        ids = {task.calendar, *(resources[each].calendar for mode in task.all_modes for each in mode.demands)}
        names = [each.name for each in self.project.calendars if each.id in ids]
        names = names or [self.project.clock.project_calendar.name]
        calendars = f"calendars {' and '.join(names)} have working time in common"
        return InputError(
            f"Task {task.label} cannot finish within the limit of {MAX_YEARS} years. Check the durations and "
            f"lags, and that its {calendars if len(names) > 1 else f'calendar {names[0]} has working time'}.",
            task.id,
        )
