"""Step 2, Check: capacities beside unlevelled peaks, and each warning beside its control."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from tautplan import Notice, Resource
from tautplan.report.load_series import NO_LOAD, time_over
from tautplan.web.views.messages import notices
from tautplan.web.workspace import Present, Workspace

_ABOUT_RESOURCES = ("capacities", "level_resources", "skip_resources")


@dataclass
class ResourceRow:
    """One resource in a table of capacities."""

    resource: Resource
    key: int
    """Its position in the project, from which its controls get their ids."""
    peak: float
    over: float
    """For how long the unlevelled dates overload it."""
    given: bool
    """The planner set the capacity."""
    warnings: list[Notice] = field(default_factory=list)
    warned_at: str = ""
    """The resource under which stands a warning that is about this one too."""

    @property
    def most(self) -> float | None:
        """The highest capacity that it ever has."""
        capacity = self.resource.capacity
        return None if capacity is None else max([capacity, *self.resource.changes.values()])


def facts(workspace: Workspace, present: Present) -> dict[str, Any]:
    draft = present.draft
    rows, found = resource_rows(workspace, present), notices(draft)
    manual = [each for each in found if each.option == "level_manual"]
    status = draft.reading.get("status_date")
    return {
        "project": draft.project,
        "rows": rows,
        "contradictory": present.unlevelled_loads is None,
        "overloaded": sum(row.over > 0 for row in rows),
        "idle": len(draft.project.resources) - len(rows),
        "table_warnings": _place(rows, [each for each in found if each.option in _ABOUT_RESOURCES]),
        "offers_manual": bool(manual) or "level_manual" in draft.reading,
        "manual_warnings": manual,
        "status_date": status.isoformat() if isinstance(status, date) else "",
        "status_warnings": [each for each in found if each.option == "status_date"],
        "warnings": [each for each in found if each.option is None],
    }


def resource_rows(workspace: Workspace, present: Present) -> list[ResourceRow]:
    """The resources that have work to do or a warning, the most overloaded first."""
    draft, loads = present.draft, present.unlevelled_loads
    project = draft.project
    given = {**draft.reading.get("capacities", {}), **draft.resource_edits}
    named = {name for each in notices(draft) for name in each.resources} | given.keys()
    rows = []
    for key, resource in enumerate(project.resources):
        if loads is None or resource.id in loads or resource.id in named or _matters_unused(resource):
            load = (loads or {}).get(resource.id, NO_LOAD)
            over = time_over(project, resource, load)
            rows.append(ResourceRow(resource, key, load.peak, over, resource.id in given))
    order = workspace.resource_order
    for row in sorted(rows, key=lambda row: -row.over):
        order.setdefault(row.resource.id, len(order))
    return sorted(rows, key=lambda row: order[row.resource.id])


def _matters_unused(resource: Resource) -> bool:
    """A budget has no load, and people with skills get their work only when the plan is levelled."""
    return bool(resource.skills) or (not resource.renewable and resource.capacity is not None)


def _place(rows: list[ResourceRow], warnings: list[Notice]) -> list[Notice]:
    """Put each warning under the first resource that it is about. Gives those that are about none."""
    left = []
    for warning in warnings:
        about = set(warning.resources)
        if not (concerned := [row for row in rows if row.resource.id in about]):
            left.append(warning)
            continue
        concerned[0].warnings.append(warning)
        for row in concerned[1:]:
            row.warned_at = row.warned_at or concerned[0].resource.name
    return left
