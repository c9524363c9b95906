"""What the page shows, as HTML from the templates. Each step has a module that gathers its facts."""

import re
import time
from collections.abc import Callable, Mapping
from typing import Any

from tautplan.limits import MAX_FILE_BYTES
from tautplan.report.page.data import PageData
from tautplan.report.page.parts import chart_markup
from tautplan.report.summary import show_finish
from tautplan.report.templating import environment
from tautplan.web.draft import Draft
from tautplan.web.form import Form
from tautplan.web.uploads import TOO_LARGE, Offer
from tautplan.web.views import checking, levelling, opening, seeing, taking_back
from tautplan.web.views.messages import Messages
from tautplan.web.workspace import Present, Workspace
from tautplan.wording import counted, show_number

Facts = dict[str, Any]
STEPS: dict[str, tuple[str, Callable[[Workspace, Present], Facts]]] = {
    "open": ("Open", opening.facts),
    "check": ("Check", checking.facts),
    "level": ("Level", levelling.facts),
    "see": ("See", seeing.facts),
    "take": ("Take back", taking_back.facts),
}
_SILENT_SECONDS = 1.5
_FIRST_RUN = (
    "Tautplan is still preparing itself for this computer, so a step may take a minute. It does so once."
)


def frame(has_file: bool) -> str:
    return _render("frame", has_file=has_file, most_bytes=MAX_FILE_BYTES, too_large=TOO_LARGE)


def start(examples: Mapping[str, Offer]) -> Facts:
    """The page before any file is open."""
    return {"step": "open", "title": "Tautplan", "html": _page("start", "open", ["open"], examples=examples)}


def step(workspace: Workspace, wanted: str, examples: Mapping[str, Offer]) -> Facts:
    """The wanted step, or the last that the work has reached."""
    present = workspace.present
    draft = present.draft
    reached = list(STEPS)[: 1 if draft.as_read is None else 3 if draft.result is None else None]
    name = wanted if wanted in reached else reached[-1]
    label, facts = STEPS[name]
    shared = {"draft": draft, "can_undo": workspace.can_undo, "say": Messages(draft), "examples": examples}
    return {
        "step": name,
        "title": f"{draft.upload.path.name}: {label} · Tautplan",
        "html": _page(name, name, reached, **shared, **facts(workspace, present)),
        "chart": present.key if name == "see" else None,
    }


def activity(workspace: Workspace, idle: bool, compiled: bool) -> Facts:
    now = workspace.activity
    stalled = idle or time.monotonic() - now.heard > _SILENT_SECONDS
    # Where a line of the file is named, it is not at fault: the planner's change is.
    complaint = re.sub(rf"^{re.escape(workspace.upload.path.name)}: (Line \d+: )?", "", workspace.complaint)
    return {
        "idle": idle,
        "complaint": Messages(workspace.draft)(complaint) if idle else "",
        "title": "Stopping" if now.stopping and now.stop_label else now.title,
        "detail": _FIRST_RUN if stalled and not compiled else "" if idle else now.detail,
        "done": now.done,
        "stop": now.stop_label,
    }


def task_form(draft: Draft, form: Form) -> Facts:
    return {"html": _render("task", **seeing.task_facts(draft, form.task(draft.project)))}


def chart(present: Present) -> Facts:
    """The report's own chart of the present result."""
    if present.chart is None:
        return {"html": "", "data": None}
    data = PageData(present.chart).whole()
    return {"html": chart_markup(present.chart, data), "data": data}


def _page(template: str, current: str, reached: list[str], **facts: Any) -> str:
    labels = {name: label for name, (label, _) in STEPS.items()}
    return _render(template, steps=labels, current=current, reached=reached, **facts)


def _render(template: str, **facts: Any) -> str:
    helpers = {"number": show_number, "counted": counted, "finish": show_finish}
    return environment("tautplan.web").get_template(f"{template}.html.j2").render(**helpers, **facts)
