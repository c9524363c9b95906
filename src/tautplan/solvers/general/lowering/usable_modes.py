"""Which modes of a project's tasks can run at all."""

import numpy as np
from numpy.typing import NDArray

from tautplan.errors import InputError
from tautplan.solvers.general.classic.lowering import peak_capacities
from tautplan.solvers.general.lowering.lower import LAST_HORIZON
from tautplan.solvers.general.lowering.numbering import Numbering
from tautplan.solvers.general.lowering.tables import Tables, held_uses, node_of_each_mode


def usable_modes(numbering: Numbering, tables: Tables) -> NDArray[np.bool_]:
    """Those within their resources' peaks, on calendars with enough time in common."""
    usable, now = np.ones(len(tables.modes), np.bool_), numbering.project.clock.now
    if len(tables.modes) == len(tables.nodes):
        return usable
    users, uses = held_uses(tables)
    usable[users[uses.units > peak_capacities(tables)[uses.resource]]] = False
    for calendar, time in enumerate(numbering.times):
        own = tables.modes.calendar == calendar
        try:
            time.add(now, int(tables.modes.length[own].max(initial=0)))
        except InputError:
            usable[own & (tables.modes.length > time.between(now, LAST_HORIZON))] = False
    # A task with no such mode keeps them all, and its passes then report it.
    usable |= ~np.logical_or.reduceat(usable, tables.nodes.first_mode)[node_of_each_mode(tables)]
    return usable
