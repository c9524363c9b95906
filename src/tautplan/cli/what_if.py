"""tautplan what-if"""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import tautplan
from tautplan.analysis.scenarios.what_if import WhatIf, growable
from tautplan.cli.command import BAD_INPUT, FAILED
from tautplan.cli.given import GivenSchedule, given_result
from tautplan.cli.output import print_json, say, warn
from tautplan.cli.progress import ProgressBar
from tautplan.cli.reading import File, ReadFlags
from tautplan.cli.searching import Cluster, Json, SearchFlags
from tautplan.cli.solve import OverwriteInput, write_output
from tautplan.cli.what_if_view import capacity_flags, what_if_document, what_if_lines
from tautplan.errors import InputError
from tautplan.formats.atomic import check_target
from tautplan.formats.registry import RESULT_WRITERS, find_writer
from tautplan.model.objective import finish_moment
from tautplan.search.executors import cluster_executor


@dataclass(frozen=True)
class WhatIfFlags:
    """The flags that only `what-if` has."""

    finish_by: Annotated[
        str | None, typer.Option(metavar="DATE_OR_PERIOD", help="Find a few added units that meet this date.")
    ] = None
    resource: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Add to this resource only. Repeatable.")
    ] = None
    schedule: GivenSchedule = None
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the schedule that meets --finish-by, or else the one that saves most. Repeatable.",
        ),
    ] = None
    overwrite_input: OverwriteInput = False
    cluster: Cluster = None


def what_if(
    file: File, flags: WhatIfFlags, search: SearchFlags, reading: ReadFlags, json: Json = False
) -> int:
    """Rank the resources by the time that one more unit saves. The limits hold for each search."""
    keywords = search.keywords()
    if keywords.pop("ignore_resources"):
        raise InputError("what-if is about resources; leave out --ignore-resources.")
    outputs = flags.output or []
    for path in outputs:
        check_target(
            path, [Path(each) for each in (file, flags.schedule) if each and not flags.overwrite_input]
        )
    project = reading.read(file)
    for path in outputs:
        find_writer(RESULT_WRITERS, path, project)
    growable(project, flags.resource)
    target = None if flags.finish_by is None else finish_moment(project, flags.finish_by)
    with cluster_executor(flags.cluster) as executor:
        base = given_result(flags.schedule, project, reading) if flags.schedule else search.solve(project)
        if base.interrupted:
            raise KeyboardInterrupt
        with ProgressBar() as bar:
            answer = tautplan.what_if(
                base,
                finish_by=target,
                resources=flags.resource,
                executor=executor,
                # How many searches it takes is not known beforehand, so the bar only nears its end.
                on_search=lambda done: bar.show(done / (done + 12), f"{done} scenarios searched"),
                **keywords,
            )
    written = [_write(answer, path) for path in outputs]
    if json:
        print_json(what_if_document(answer))
    else:
        headline, *lines = what_if_lines(answer, base)
        say(headline, style="bold")
        say(*lines)
    found = answer.base.schedule if target is None else answer.plan
    return BAD_INPUT if not all(written) else FAILED if found is None else 0


def _write(answer: WhatIf, path: Path) -> bool:
    chosen = answer.plan if answer.finish_by is not None else next(iter(answer.scenarios), None)
    if chosen is None:
        warn([f"{path} is not written, since there is no scenario to write."])
        return True
    if chosen.added:
        warn([f"The schedule in {path} needs the added units: {capacity_flags(chosen)}"])
    return write_output(chosen.result, path)
