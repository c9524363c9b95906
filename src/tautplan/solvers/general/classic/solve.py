"""Use the classic problem's methods and bounds on a project, in the working time of one calendar."""

import numpy as np

from tautplan.search.methods import Grasp
from tautplan.search.network import Indices, Integers
from tautplan.search.run import Run
from tautplan.search.task_lists import list_by
from tautplan.solvers.general.classic.lowering import ClassicProblem, main_calendar, to_classic
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.calendars import tick_of, worked_by
from tautplan.solvers.general.lowering.tables import LONG_AGO, SPAN, Records
from tautplan.solvers.rcpsp.serial_scheme import decode_starts
from tautplan.solvers.rcpsp.solve import solve_instance


def as_classic(instance: GeneralInstance, earliest: Records) -> ClassicProblem:
    tables = instance.tables
    calendar = main_calendar(tables)
    heads = np.where(tables.nodes.kind == SPAN, earliest.finish, earliest.start)
    least_finish = worked_by(
        tables.calendars, calendar, earliest.finish[tables.first_fixed :].max(initial=LONG_AGO)
    )
    return to_classic(tables, calendar, worked_by(tables.calendars, calendar, heads), int(least_finish))


def tick_at(instance: GeneralInstance, classic: ClassicProblem, time: int) -> int:
    """Where a finish at this time of the instance falls."""
    work = classic.origin + time * classic.instance.time_unit
    return int(tick_of(instance.tables.calendars, classic.calendar, work))


def time_at(instance: GeneralInstance, classic: ClassicProblem, tick: int) -> int:
    work = int(worked_by(instance.tables.calendars, classic.calendar, tick))
    return -(-(work - classic.origin) // classic.instance.time_unit)


def solve_as_classic(
    instance: GeneralInstance, classic: ClassicProblem, method: str | Grasp, run: Run, start: Indices | None
) -> tuple[Indices, int]:
    """A list that decodes to the schedule found, and a lower bound. `start` is a list to begin from."""
    to_unit = run.to_unit
    starts = None if start is None else _decode(classic, start)
    run.to_unit = lambda time: to_unit(max(0, tick_at(instance, classic, time)))
    found = solve_instance(classic.instance, method, run, starts)
    run.to_unit = to_unit
    bound = tick_at(instance, classic, found.lower_bound) if found.lower_bound else 0
    return instance.list_by(found.starts), bound


def _decode(classic: ClassicProblem, order: Indices) -> Integers:
    instance, lags = classic.instance, len(classic.lag_origins)
    place = np.full(instance.size, -1)
    place[order] = np.arange(len(order))
    place[instance.size - lags :] = place[classic.lag_origins]
    return decode_starts(instance, list_by(instance.network, place))
