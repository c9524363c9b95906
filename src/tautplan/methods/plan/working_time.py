"""Use the classic problem's methods and bounds on a plan, in the working time of one calendar."""

import numpy as np

from tautplan.instance.arrays import Indices
from tautplan.instance.plan.arrays import LONG_AGO, SPAN, Records
from tautplan.instance.plan.calendars import tick_of, worked_by
from tautplan.instance.plan.classic import Classic, main_calendar, to_classic
from tautplan.methods.choice import Grasp
from tautplan.methods.classic import solve_instance
from tautplan.methods.plan.survey import Survey
from tautplan.methods.run import Run


def as_classic(survey: Survey, earliest: Records) -> Classic:
    plan = survey.plan
    calendar = main_calendar(plan)
    heads = np.where(plan.nodes.kind == SPAN, earliest.finish, earliest.start)
    least_finish = worked_by(
        plan.calendars, calendar, earliest.finish[plan.first_fixed :].max(initial=LONG_AGO)
    )
    return to_classic(plan, calendar, worked_by(plan.calendars, calendar, heads), int(least_finish))


def tick_at(survey: Survey, classic: Classic, time: int) -> int:
    """Where a finish at this time of the instance falls."""
    work = classic.origin + time * classic.instance.time_unit
    return int(tick_of(survey.plan.calendars, classic.calendar, work))


def solve_as_classic(survey: Survey, classic: Classic, method: str | Grasp, run: Run) -> tuple[Indices, int]:
    """A list that decodes to the schedule found, and a lower bound."""
    span = survey.project.clock.span
    run.to_unit = lambda time: span(0, max(0, tick_at(survey, classic, time)))
    found = solve_instance(classic.instance, method, run)
    run.to_unit = lambda tick: span(0, tick)
    return survey.list_by(found.starts), tick_at(survey, classic, found.lower_bound)
