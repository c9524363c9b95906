"""Step 3, Level: the aims that suit this plan."""

from typing import Any

from tautplan.web.words import AIMS
from tautplan.web.workspace import Present, Workspace


def facts(_: Workspace, present: Present) -> dict[str, Any]:
    draft = present.draft
    project = draft.project
    has = {
        "priority": len({task.priority for task in project.tasks}) > 1,
        "tardiness": any(task.due is not None for task in project.tasks),
        "cost": bool(project.overhead) or any(each.rate for each in project.resources),
    }
    lacking = {name for name in AIMS if not has.get(name, True)}
    chosen = "makespan" if draft.aim.objective in lacking else draft.aim.objective
    offered = dict(sorted(AIMS.items(), key=lambda each: each[0] in lacking))
    return {"project": project, "aims": offered, "lacking": lacking, "chosen": chosen}
