"""tautplan bench"""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from tautplan.bench.folder import REFERENCE_FILE, Reference, read_references, select
from tautplan.bench.journal import Record
from tautplan.bench.run import Bench, run_bench
from tautplan.bench.summary import summarise
from tautplan.cli.bench_table import BenchTable, summary_lines
from tautplan.cli.command import FAILED
from tautplan.cli.output import print_json, say, warn
from tautplan.cli.progress import ProgressBar
from tautplan.cli.reading import ReadFlags
from tautplan.cli.searching import Cluster, Json, SearchFlags
from tautplan.errors import InputError
from tautplan.formats.json.document import FORMAT_VERSION
from tautplan.search.executors import cluster_executor

Folder = Annotated[Path, typer.Argument(metavar="FOLDER", help=f"Instances, and perhaps a {REFERENCE_FILE}.")]


@dataclass(frozen=True)
class BenchFlags:
    """The flags that only `bench` has."""

    match: Annotated[str | None, typer.Option(metavar="GLOB", help='Only such files: "j120*_1.sm".')] = None
    every: Annotated[int, typer.Option(metavar="N", min=1, help="Only every Nth file, from the first.")] = 1
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.jsonl", help="Write rows as they arrive; resume from them."
        ),
    ] = None
    keep: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Keep the schedules that beat the best known.")
    ] = None
    stop_at_optimum: Annotated[
        bool,
        typer.Option("--stop-at-optimum", help="End a run at the optimum that the reference has proved."),
    ] = False
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Instances at once: one a core, or 1 under --time-limit."),
    ] = None
    cluster: Cluster = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.cluster is not None:
            raise InputError("--jobs is for this machine; on a cluster the workers decide. Leave one out.")
        if self.output is not None and self.output.suffix.lower() != ".jsonl":
            raise InputError(f"Cannot write {self.output}: rows are JSON Lines; end the name in .jsonl.")


def bench(
    folder: Folder, flags: BenchFlags, search: SearchFlags, reading: ReadFlags, json: Json = False
) -> int:
    """Solve every instance in a folder, and compare with its published values."""
    files = select(folder, flags.match, flags.every)
    references = read_references(folder)
    if references and (search.ignore_resources or reading.capacity):
        warn([f"{REFERENCE_FILE} is not used, since the capacities are changed."])
        references = {}
    _check_references(references, files, flags)
    setup = Bench(
        keywords=search.keywords(),
        options=reading.options(),
        references=references,
        stop_at_optimum=flags.stop_at_optimum,
        keep=flags.keep,
        journal=flags.output,
        jobs=flags.jobs,
    )
    with cluster_executor(flags.cluster) as executor, closing(run_bench(files, setup, executor)) as arriving:
        rows = _collect(arriving, [path.name for path in files], quiet=json)
    summary = summarise(rows, references)
    if json:
        print_json({"format_version": FORMAT_VERSION, "summary": summary, "instances": rows})
    else:
        say("", *summary_lines(summary))
    return FAILED if summary["failed"] or summary["violations"] else 0


def _check_references(references: dict[str, Reference], files: list[Path], flags: BenchFlags) -> None:
    if not references and (flags.keep or flags.stop_at_optimum):
        raise InputError(
            f"--keep and --stop-at-optimum need a {REFERENCE_FILE} that applies; leave them out."
        )
    if references and (absent := [path.name for path in files if path.name not in references]):
        warn([f"{REFERENCE_FILE} has no row for {len(absent)} of the files, such as {absent[0]}."])


def _collect(arriving: Iterable[Record], names: list[str], quiet: bool) -> list[Record]:
    """The rows in the order of `names`, each printed once those before it are in."""
    table = BenchTable(names)
    arrived: dict[str, Record] = {}
    shown = 0
    with ProgressBar() as bar:
        for row in arriving:
            arrived[row["file"]] = row
            while shown < len(names) and names[shown] in arrived:
                next_row = arrived[names[shown]]
                if not quiet:
                    bar.clear()
                    say(*([] if shown else [table.header()]), table.line(next_row))
                warn(f"{names[shown]}: {warning}" for warning in next_row.get("warnings", ()))
                shown += 1
            bar.show(len(arrived) / len(names), f"{len(arrived):,} of {len(names):,} instances")
    return [arrived[name] for name in names]
