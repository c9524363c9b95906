"""What each form of the page does to a workspace. These run in the workspace's own thread."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from tautplan import InputError
from tautplan.web import edits, searching
from tautplan.web.downloads import write_download
from tautplan.web.draft import Aim, Draft, open_file
from tautplan.web.form import Form
from tautplan.web.words import AIMS
from tautplan.web.workspace import Workspace


def read_first(workspace: Workspace) -> None:
    workspace.activity.title = f"Reading {workspace.upload.path.name}"
    workspace.advance(open_file(workspace.upload, {}))


def _edit(change: Callable[[Draft, Form], Draft | None], workspace: Workspace, form: Form) -> None:
    """A plan that has been levelled is levelled again at once."""
    if (draft := change(workspace.draft, form)) is not None:
        workspace.advance(searching.level_again(draft, workspace.activity) if draft.result else draft)


def _level(workspace: Workspace, form: Form) -> None:
    draft = workspace.draft
    if (objective := form.text("objective")) not in AIMS:
        raise InputError("Choose what matters most.")
    aim = Aim(objective, form.moment("finish_by", "The end date", draft.project))
    chosen = replace(draft, aim=aim, change=f"Levelled: {AIMS[objective].title.lower()}")
    workspace.advance(searching.level(chosen, workspace.activity))


def _search_longer(workspace: Workspace, _: Form) -> None:
    workspace.advance(searching.search_longer(workspace.draft, workspace.activity))


def _what_if(workspace: Workspace, form: Form) -> None:
    draft = workspace.draft
    finish_by = form.moment("finish_by", "The date to finish by", draft.project)
    workspace.present.what_if = searching.ask_what_if(draft, workspace.activity, finish_by)


def _take(workspace: Workspace, form: Form) -> None:
    offers = {}
    if (answer := workspace.present.what_if) is not None:
        scenarios = [*enumerate(answer.scenarios), ("plan", answer.plan)]
        offers = {str(key): (dict(each.added), each.result) for key, each in scenarios if each}
        offers["base"] = {}, answer.base
    if form.text("scenario") not in offers:
        raise InputError("The plan has changed since that answer. Ask again.")
    taken = searching.take_scenario(workspace.draft, workspace.activity, *offers[form.text("scenario")])
    workspace.advance(taken)


def _write(workspace: Workspace, form: Form) -> None:
    workspace.activity.title = "Writing the file"
    if (kind := form.text("kind")) not in workspace.present.written:
        workspace.present.written[kind] = write_download(workspace.draft, kind)


ACTIONS: dict[str, Callable[[Workspace, Form], None]] = {
    "reading": partial(_edit, edits.set_reading),
    "column": partial(_edit, edits.set_column),
    "capacity": partial(_edit, edits.set_capacity),
    "levelled": partial(_edit, edits.set_levelled),
    "manual": partial(_edit, edits.set_manual),
    "status-date": partial(_edit, edits.set_status_date),
    "task": partial(_edit, edits.edit_task),
    "level": _level,
    "longer": _search_longer,
    "what-if": _what_if,
    "take": _take,
    "write": _write,
    "undo": lambda workspace, _: workspace.undo(),
}
