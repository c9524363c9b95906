"""Make a valid schedule of one that no longer fits its project, keeping its order and its modes."""

from collections.abc import Mapping

import numpy as np

from tautplan.model.checker import Checker, check
from tautplan.model.objective import Objective
from tautplan.model.project import Project
from tautplan.model.schedule import Placement, Slot, to_slots, work_slots, work_tasks
from tautplan.model.skills import Matching, needs_team, spare_units, staffed, team_faults
from tautplan.model.task import Task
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

    A task that the hint lacks takes its turn at its unlevelled start. One whose team no longer fits gets any.
    """
    known = {task_id: place for task_id, place in hint.items() if task_id in project.task_by_id}
    hinted = to_slots(project, known)
    teams = {
        task.id: _with_team(project, task, hinted.get(task.id)) for task in work_tasks(project) if task.needs
    }
    instance = GeneralInstance(staffed(project, teams))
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
        slots |= {task_id: slots[task_id]._replace(assigned=team.assigned) for task_id, team in teams.items()}
        if not any(finding.fatal for finding in Checker(project, slots).findings()):
            return slots
    return None


def _with_team(project: Project, task: Task, hinted: Slot | None) -> Slot:
    slot = hinted if hinted and 0 <= hinted.mode < len(task.all_modes) else Slot(0, 0)
    mode = task.all_modes[slot.mode]
    if not any(team_faults(project, task, mode, slot.assigned)):
        return slot
    spare = spare_units(project, task, mode) if needs_team(task, mode) else {}
    return slot._replace(assigned=Matching(project, task.needs).fill(spare).members)
