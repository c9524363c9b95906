"""Make a valid schedule of one that no longer fits its project, keeping its order and its modes."""

from collections.abc import Mapping

import numpy as np

from tautplan.model.checker import Checker, check
from tautplan.model.objective import Objective
from tautplan.model.project import Project
from tautplan.model.schedule import Placement, Slot, to_slots, work_slots
from tautplan.model.skills import staffed
from tautplan.solvers.general.decoder.relisting import forward_list
from tautplan.solvers.general.decoder.serial_scheme import UNLIMITED, Pass
from tautplan.solvers.general.instance import GeneralInstance


def best_start(
    project: Project, hint: Mapping[str, Placement], objective: Objective
) -> dict[str, Slot] | None:
    """The repaired hint, or the hint as it stands if that is still valid and better."""
    starts = [repair(project, hint)]
    if not any(finding.fatal for finding in check(project, hint)):
        starts.append(work_slots(project, hint))
    return min(filter(None, starts), key=lambda slots: objective.rank(project, slots), default=None)


def repair(project: Project, hint: Mapping[str, Placement]) -> dict[str, Slot] | None:
    """Each task as early as the hint's order allows; None if that is not valid.

    A task that the hint lacks takes its turn at its unlevelled start.
    """
    known = {task_id: place for task_id, place in hint.items() if task_id in project.task_by_id}
    instance, hinted = GeneralInstance(staffed(project, known)), to_slots(project, known)
    modes = instance.modes_by(instance.tables.modes.length)
    key = np.array(instance.decode(instance.any_order, Pass(limits=UNLIMITED), modes, max_lags=False).start)
    for task_id, node in instance.numbering.work.items():
        if (slot := hinted.get(task_id)) is not None:
            key[node], mode = slot.work_start, instance.tables.nodes.first_mode[node] + slot.mode
            if 0 <= slot.mode < len(project.task_by_id[task_id].all_modes) and instance.usable[mode]:
                modes[node] = mode
    # An order with successors before their predecessors may not settle. The links' own order always does.
    for network in (instance.search_network, *[instance.network] * instance.unschedules):
        order = forward_list(network, key)
        times = instance.decode(order, Pass(), modes, max_lags=False)
        slots = instance.slots_of(instance.repeat(order, modes) if instance.unschedules else times)
        slots |= {
            task_id: slots[task_id]._replace(assigned=hinted[task_id].assigned)
            for task_id in slots.keys() & hinted
        }
        if not any(finding.fatal for finding in Checker(project, slots).findings()):
            return slots
    return None
