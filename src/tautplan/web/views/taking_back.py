"""Step 5, Take back: the files on offer, and the command."""

from typing import Any

from tautplan.report import summary
from tautplan.web.command import command_for
from tautplan.web.downloads import DOWNLOADS, file_name, own_kind
from tautplan.web.workspace import Present, Workspace


def facts(_: Workspace, present: Present) -> dict[str, Any]:
    draft = present.draft
    assert draft.result is not None
    own = own_kind(draft)
    kinds = dict.fromkeys([own or "xml", "xlsx", "html", *(["xml"] if own == "xlsx" else [])])
    return {
        "result": draft.result,
        "overload": next((each for each in summary.facts(draft.result) if each.label == "Overload"), None),
        "own": own,
        "kinds": list(kinds) if draft.result.schedule is not None else ["html"],
        "downloads": DOWNLOADS,
        "names": {kind: file_name(draft, kind) for kind in DOWNLOADS},
        "written": present.written,
        "command": command_for(draft),
    }
