"""Which modes of a plan's tasks can run at all."""

import numpy as np
from numpy.typing import NDArray

from tautplan.errors import InputError
from tautplan.solvers.general.classic.lowering import peak_capacities
from tautplan.solvers.general.lowering.lower import LAST_HORIZON
from tautplan.solvers.general.lowering.numbering import Layout
from tautplan.solvers.general.lowering.tables import Plan, job_of_each_use, node_of_each_job


def usable_jobs(layout: Layout, plan: Plan) -> NDArray[np.bool_]:
    """Those within their resources' peaks, on calendars with enough time in common."""
    usable, now = np.ones(len(plan.jobs), np.bool_), layout.project.clock.now
    if len(plan.jobs) == len(plan.nodes):
        return usable
    usable[job_of_each_use(plan)[plan.uses.units > peak_capacities(plan)[plan.uses.resource]]] = False
    for calendar, time in enumerate(layout.times):
        own = plan.jobs.calendar == calendar
        try:
            time.add(now, int(plan.jobs.length[own].max(initial=0)))
        except InputError:
            usable[own & (plan.jobs.length > time.between(now, LAST_HORIZON))] = False
    # A task with no such mode keeps them all, and its passes then report it.
    usable |= ~np.logical_or.reduceat(usable, plan.nodes.first_job)[node_of_each_job(plan)]
    return usable
