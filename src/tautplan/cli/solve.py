"""tautplan solve"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from tautplan.cli.command import BAD_INPUT, EXIT_CODES
from tautplan.cli.hint import explain_hint
from tautplan.cli.output import console, print_json, tell, warn
from tautplan.cli.reading import Files, ReadFlags, source_of
from tautplan.cli.searching import Cluster, Json, ObjectiveFlags, SearchFlags
from tautplan.errors import InputError
from tautplan.formats.atomic import check_target
from tautplan.formats.registry import RESULT_WRITERS, find_writer
from tautplan.formats.schedules import read_schedule
from tautplan.result import Result
from tautplan.search.executors import cluster_executor, cluster_threads

OverwriteInput = Annotated[
    bool, typer.Option("--overwrite-input", help="Allow an output to replace an input.")
]
Outputs = Annotated[
    list[Path] | None,
    typer.Option("--output", "-o", metavar="FILE", help=f"Write {', '.join(RESULT_WRITERS)}. Repeatable."),
]
StartFrom = Annotated[
    str | None, typer.Option(metavar="SCHEDULE", help="Improve on this schedule; the result is never worse.")
]


def solve(
    files: Files,
    aim: ObjectiveFlags,
    search: SearchFlags,
    reading: ReadFlags,
    output: Outputs = None,
    json: Json = False,
    start_from: StartFrom = None,
    cluster: Cluster = None,
    overwrite_input: OverwriteInput = False,
) -> int:
    """Find a schedule in which no resource is overloaded: the shortest, or the best by --objective."""
    outputs = output or []
    inputs = [Path(file) for file in (*files, start_from) if file and not overwrite_input]
    for path in outputs:
        check_target(path, inputs)
    project = reading.read(*files)
    for path in outputs:
        find_writer(RESULT_WRITERS, path, project)
    start = None if start_from is None else read_schedule(source_of(start_from), project, reading.options())
    with cluster_executor(cluster) as executor:
        search = replace(search, threads=search.threads or cluster_threads(executor))
        result = search.solve(project, start_from=start, executor=executor, **aim.keywords())
    # Files come first, so that a closed pipe loses nothing.
    written = [write_output(result, path) for path in outputs]
    if json:
        print_json(result.to_dict())
    else:
        from tautplan.report.terminal import print_result

        repeatable = search.time_limit is None and start is None
        print_result(result, console(), explain_hint(files, (reading, aim), search, outputs, repeatable))
    return EXIT_CODES[result.status] if all(written) else BAD_INPUT


def write_output(result: Result, path: Path) -> bool:
    """One file that fails does not cost the others, or the printed result."""
    from tautplan.export import can_write

    if not can_write(result, path):
        warn([f"{path} is not written, since there is no schedule."])
        return True
    try:
        result.write(path, overwrite_input=True)
    except InputError as error:
        tell(f"Error: {error}", "bold red")
        return False
    tell(f"Wrote {path}.", "dim")
    return True
