"""Solve the instances of a folder, a row each."""

import hashlib
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from tautplan.bench.folder import Reference
from tautplan.bench.journal import Record, open_journal
from tautplan.bench.many import RESULT_FIELDS, placement_rows, settings_of
from tautplan.bench.summary import compared
from tautplan.errors import InputError
from tautplan.formats.atomic import write_atomically, write_error
from tautplan.formats.files import open_source, read_source
from tautplan.formats.json.document import FORMAT_VERSION, dump
from tautplan.formats.options import ReadOptions
from tautplan.model.project import Source
from tautplan.search.budget import SearchBudget
from tautplan.search.executors import run_each, share_cores, stop_if_cancelled
from tautplan.search.run import Progress
from tautplan.solve import solve


@dataclass(frozen=True, kw_only=True)
class Bench:
    """How to run a set. The search sees no reference value; it is only stopped, or its schedule kept."""

    keywords: Mapping[str, Any]
    """The arguments of `solve`."""
    options: ReadOptions = field(default_factory=ReadOptions)
    references: Mapping[str, Reference] = field(default_factory=dict)
    stop_at_optimum: bool = False
    keep: Path | None = None
    """The folder for schedules that beat the best known."""
    journal: Path | None = None
    jobs: int | None = None


class _Job(NamedTuple):
    """It carries the file's bytes, since a worker need not see our disk."""

    source: Source | InputError
    stop_at: float | None
    keep_below: float | None


def run_bench(
    files: Sequence[Path], bench: Bench, executor: Executor | None = None
) -> Generator[Record, None, None]:
    """Each file's row: first those that the journal holds, then the others as they arrive."""
    budget = SearchBudget(time_limit=bench.keywords.get("time_limit"), threads=bench.keywords.get("threads"))
    cores = share_cores(budget, len(files), executor, bench.jobs)
    keywords = {**bench.keywords, "threads": cores.threads}
    given = {key: value for key, value in vars(bench.options).items() if value}
    settings = settings_of(keywords) | given | {"stop_at_optimum": bench.stop_at_optimum}
    left = {path.name: path for path in files}

    def still_counts(row: Record) -> bool:
        """A file that failed or has changed is solved again. Rows of files that are not selected stay."""
        path = left.get(row.get("file", ""))
        return path is None or (row["status"] != "failed" and row["digest"] == _digest(_open(path)))

    _make_folder(bench.keep)
    with open_journal(bench.journal, settings, still_counts) as journal:
        for row in journal.records:
            if left.pop(row.get("file", ""), None):
                yield compared(row, bench.references.get(row["file"], Reference()))
        names = list(left)
        jobs = (_job(path, bench) for path in left.values())
        answers = run_each(partial(_solve, keywords, bench.options), jobs, executor, cores.jobs, _failure)
        with closing(answers):
            for index, answer in answers:
                name = names[index]
                _keep(bench.keep, name, answer)
                row = compared({"file": name, **answer}, bench.references.get(name, Reference()))
                journal.add(row)
                yield row


def _job(path: Path, bench: Bench) -> _Job:
    reference = bench.references.get(path.name, Reference())
    stop_at = reference.optimum if bench.stop_at_optimum else None
    return _Job(_open(path), stop_at, reference.best_known if bench.keep else None)


def _open(path: Path) -> Source | InputError:
    try:
        return open_source(path)
    except InputError as error:
        return error


def _digest(source: Source | InputError) -> str:
    return hashlib.sha256(source.data).hexdigest()[:16] if isinstance(source, Source) else ""


def _solve(keywords: Mapping[str, Any], options: ReadOptions, job: _Job) -> Record:
    def watch(progress: Progress) -> None:
        stop_if_cancelled()
        if job.stop_at is not None and progress.makespan is not None and progress.makespan <= job.stop_at:
            raise StopIteration

    if isinstance(job.source, InputError):
        raise job.source
    result = solve(read_source(job.source, options), **keywords, progress=watch)
    row = {name: getattr(result, name) for name in RESULT_FIELDS}
    row |= {
        "seconds": round(result.seconds, 5),
        "warnings": list(result.warnings),
        "digest": _digest(job.source),
    }
    if result.schedule and result.makespan is not None and result.makespan < (job.keep_below or 0):
        row["tasks"] = placement_rows(result.schedule)
    return row


def _failure(error: Exception) -> Record:
    return {"status": "failed", "error": str(error) if isinstance(error, InputError) else repr(error)}


def _make_folder(folder: Path | None) -> None:
    if folder is not None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise write_error(folder, error) from error


def _keep(folder: Path | None, name: str, answer: Record) -> None:
    """The makespan is part of the name, so that a later run cannot replace a better schedule."""
    if (tasks := answer.pop("tasks", None)) and folder:
        document = {"format_version": FORMAT_VERSION, "file": name, "makespan": answer["makespan"]}
        path = folder / f"{Path(name).stem}-{answer['makespan']:.12g}.json"
        write_atomically(path, dump(document | {"tasks": tasks}).encode())
