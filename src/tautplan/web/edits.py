"""The planner's changes. Each takes a draft and a form, and gives the next draft, or None for no change."""

from dataclasses import replace
from datetime import date, datetime
from typing import Any

from tautplan import InputError, Resource, Task
from tautplan.report.summary import show_date, show_finish
from tautplan.web.draft import Draft, open_file
from tautplan.web.form import Form
from tautplan.wording import show_number

_ROLES_OF_MANY = ("predecessors", "successors", "resources", "demand", "budget", "ignore")
_ABOUT_THE_FILE = ("encoding", "sheet", "columns", "start", "workdays", "holidays", "date_order", "decimal")


def set_reading(draft: Draft, form: Form) -> Draft | None:
    texts = {name: form.text(name) for name in ("encoding", "sheet", "workdays", "date_order", "decimal")}
    days = {"start": form.day("start", "The start"), "holidays": form.days("holidays", "A holiday")}
    reading = {name: value for name, value in (texts | days).items() if value}
    if "columns" in draft.reading and reading.get("sheet") == draft.reading.get("sheet"):
        reading["columns"] = draft.reading["columns"]
    if reading == _about_the_file(draft):
        return None
    return open_file(draft.upload, reading, "Changed how the file is read")


def set_column(draft: Draft, form: Form) -> Draft | None:
    """Another reading makes other tasks and resources, so the work on the old ones is left behind."""
    table, role, place = draft.columns, form.text("role"), f"#{form.text('column')}"
    columns = {f"#{each.position}": each for each in table.columns} if table else {}
    if table is None or place not in columns or role not in table.roles:
        raise InputError("This task list has no such column or role. Reload the page.")
    chosen = {
        each: name for name, text in draft.reading.get("columns", {}).items() for each in text.split(",")
    }
    if role in _ROLES_OF_MANY:
        # Naming a role's columns names all of them, so those that have it already are named too.
        chosen = {each: role for each, column in columns.items() if column.role == role} | chosen
    else:
        chosen = {each: name for each, name in chosen.items() if name != role}
    chosen[place] = role
    by_role = {name: ",".join(each for each in chosen if chosen[each] == name) for name in chosen.values()}
    change = f"Column {columns[place].letter}: {table.roles[role]}"
    return open_file(draft.upload, _about_the_file(draft) | {"columns": by_role}, change)


def _about_the_file(draft: Draft) -> dict[str, Any]:
    return {name: value for name, value in draft.reading.items() if name in _ABOUT_THE_FILE}


def set_capacity(draft: Draft, form: Form) -> Draft | None:
    """An empty field goes back to the file's own capacity."""
    resource = form.resource(draft.project)
    units = form.number("capacity", f"The capacity of {resource.name}")
    if units is None and resource.id not in {**draft.reading.get("capacities", {}), **draft.resource_edits}:
        return None
    changed = with_capacities(draft, {resource.id: units})
    now = changed.project.resource_by_id[resource.id]
    if now == resource and changed.reading == draft.reading:
        return None
    # Giving the capacity that was assumed changes no date, but answers the warning about it.
    how = "confirmed at" if now == resource else f"from {_capacity(resource)} to"
    return replace(changed, change=f"{resource.name} {how} {_capacity(now)}")


def with_capacities(draft: Draft, capacities: dict[str, float | None]) -> Draft:
    """The file is read again, since a reader settles its tasks' demands by the capacities."""
    merged = {**draft.reading.get("capacities", {}), **capacities}
    kept = {name: each for name, each in draft.resource_edits.items() if name not in capacities}
    return replace(draft, resource_edits=kept).read_again(
        capacities={name: units for name, units in merged.items() if units is not None},
        **_levelling(draft, list(capacities)),
    )


def _levelling(draft: Draft, ids: list[str]) -> dict[str, Any]:
    """The keywords with these resources no longer left out."""
    chosen = draft.reading.get("level_resources")
    return {
        "skip_resources": tuple(each for each in draft.reading.get("skip_resources", ()) if each not in ids),
        "level_resources": chosen and tuple(dict.fromkeys([*chosen, *ids])),
    }


def _capacity(resource: Resource) -> str:
    if resource.capacity is None:
        return "no limit"
    return "its changing capacity" if resource.changes else show_number(resource.capacity)


def set_levelled(draft: Draft, form: Form) -> Draft | None:
    resource = form.resource(draft.project)
    if ("levelled" in form) == (resource.capacity is not None):
        return None
    if "levelled" not in form:
        kept = {name: each for name, each in draft.resource_edits.items() if name != resource.id}
        skipped = (*draft.reading.get("skip_resources", ()), resource.id)
        changed = replace(draft, resource_edits=kept).read_again(skip_resources=skipped)
        return replace(changed, change=f"{resource.name} is not levelled")
    changed = draft.read_again(**_levelling(draft, [resource.id]))
    if changed.project.resource_by_id[resource.id].capacity is None:  # The file itself leaves it out.
        levelled = [each.id for each in draft.project.resources if each.capacity is not None]
        changed = changed.read_again(level_resources=(*levelled, resource.id))
    if changed.project.resource_by_id[resource.id].capacity is None:
        raise InputError(f"The file gives {resource.name} no limit. Type a capacity for it, to level it.")
    return replace(changed, change=f"{resource.name} is levelled")


def set_manual(draft: Draft, form: Form) -> Draft | None:
    if (movable := "level_manual" in form) == ("level_manual" in draft.reading):
        return None
    change = "Manual tasks may move" if movable else "Manual tasks keep their dates"
    return replace(draft.read_again(level_manual=movable), change=change)


def set_status_date(draft: Draft, form: Form) -> Draft | None:
    wanted = "file" if "from_file" in form else form.day("status_date", "The status date")
    if wanted == draft.reading.get("status_date"):
        return None
    since = show_date(wanted) if isinstance(wanted, date) else "the file's status date"
    change = f"Work is rescheduled from {since}" if wanted else "Work is not rescheduled"
    return replace(draft.read_again(status_date=wanted), change=change)


def edit_task(draft: Draft, form: Form) -> Draft | None:
    task = form.task(draft.project)
    edits: dict[str, Any] = {}
    said = []
    old = duration_left(task)
    # The form shows a duration rounded, which is no change.
    if (duration := form.number("duration", "The duration")) not in (None, round(old, 4)):
        edits["duration"] = duration
        said.append(f"duration from {show_number(old)} to {show_number(duration or 0)}")
    if (priority := form.number("priority", "The priority")) not in (None, task.priority):
        edits["priority"] = priority
        said.append(f"priority from {task.priority} to {priority}")
    pin = form.moment("pin", "The start", draft.project) if "pinned" in form else None
    if "pinned" in form and pin is None:
        raise InputError("Give the start to pin the task to.")
    if "pin" in form and (pin is not None, pin) != (task.pinned, pinned_start(draft, task)):
        edits |= {"must_start": pin, "must_finish": None}
        said.append("unpinned" if pin is None else f"pinned to {_start(pin)}")
    if not edits:
        return None
    all_edits = {**draft.task_edits, task.id: {**draft.task_edits.get(task.id, {}), **edits}}
    return replace(draft, task_edits=all_edits, change=f"{task.name}: {', '.join(said)}")


def duration_left(task: Task) -> float:
    return task.duration if task.remaining is None else task.remaining


def pinned_start(draft: Draft, task: Task) -> datetime | int | None:
    """Where a pinned task starts, also if it is its finish that is pinned."""
    last = draft.last_scheduled
    if task.must_finish is not None and last and last.schedule:
        return last.schedule[task.id].start
    return task.must_start


def _start(moment: date | int) -> str:
    if isinstance(moment, datetime):
        return show_finish(moment)
    return show_date(moment) if isinstance(moment, date) else f"period {moment}"
