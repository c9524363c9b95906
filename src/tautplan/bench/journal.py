"""A batch's results, a line of JSON each, on disk as they arrive so that the batch can resume."""

import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from tautplan.errors import InputError
from tautplan.formats.atomic import check_target, write_atomically, write_error
from tautplan.version import __version__

Record = dict[str, Any]
_LINE_START = b'{"settings": '


class Journal:
    """`records` holds those of earlier runs that still count."""

    def __init__(self, records: list[Record], settings: Record, file: IO[bytes] | None = None) -> None:
        self.records = records
        self._settings = settings
        self._file = file

    def add(self, record: Record) -> None:
        if self._file is None:
            return
        line = json.dumps({"settings": self._settings, **record}).encode() + b"\n"
        try:
            while line:
                line = line[self._file.write(line) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            raise write_error(Path(self._file.name), error, "The results so far are kept.") from error


@contextmanager
def open_journal(
    path: Path | None, settings: Mapping[str, object], still_counts: Callable[[Record], bool]
) -> Iterator[Journal]:
    """Drop a line that was cut short and the records that no longer count; refuse other settings."""
    if path is None:
        yield Journal([], {})
        return
    ours = json.loads(json.dumps({"version": __version__, **settings}, default=str))
    check_target(path)
    with _locked(path) as file:
        content = path.read_bytes()
        lines = [(line, record) for line, record in _records(path, content, ours) if still_counts(record)]
        records = [record for _, record in lines]
        kept = b"".join(line + b"\n" for line, _ in lines)
        if kept == content:
            yield Journal(records, ours, file)
            return
    write_atomically(path, kept)
    with _locked(path) as file:
        yield Journal(records, ours, file)


@contextmanager
def _locked(path: Path) -> Iterator[IO[bytes]]:
    try:
        file = path.open("ab", buffering=0)
    except OSError as error:
        raise write_error(path, error) from error
    with file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(
                    f"Another batch is writing {path}; wait for it or name another file."
                ) from None
        yield file


def _records(path: Path, content: bytes, settings: Record) -> Iterator[tuple[bytes, Record]]:
    *lines, cut_short = content.split(b"\n")
    foreign = "is not a batch's result. Name a new file, so that nothing is lost."
    if not _LINE_START.startswith(cut_short[: len(_LINE_START)]):
        raise InputError(f"{path}: line {len(lines) + 1} {foreign}")
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            theirs = dict(record.pop("settings"))
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise InputError(f"{path}: line {number} {foreign}") from None
        if theirs != settings:
            key = next(
                key for key in {**settings, **theirs} if theirs.get(key, ...) != settings.get(key, ...)
            )
            raise InputError(
                f"{path} holds results with other settings: {key} was {theirs.get(key)} and is now "
                f"{settings.get(key)}. Use the same settings, or name another file."
            )
        yield line, record
