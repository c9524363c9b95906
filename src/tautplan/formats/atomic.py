"""Write a file whole or not at all, and never over an input by accident."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from tautplan.errors import InputError

_FULL = "the disk is full. Free some space or choose another place"
_READ_ONLY = "it or its folder is read-only, or another program has it open. Choose another name or place"
_CAUSES = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EACCES: _READ_ONLY,
    errno.EPERM: _READ_ONLY,
    errno.EROFS: _READ_ONLY,
}


def check_target(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a place that cannot be written, or that is one of `inputs`, before work is spent on it."""
    try:
        target = Path(os.path.realpath(path))
        if target.exists():
            if not target.is_file():
                raise InputError(f"{path} is not a regular file; give the name of a file to write.")
            if any(each.exists() and target.samefile(each) for each in inputs):
                raise InputError(
                    f"{path} is the input. Choose another name, or allow it with --overwrite-input."
                )
        elif not target.parent.is_dir():
            raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist. Create it.")
        # Renaming would replace a read-only file, which its owner does not want.
        if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    except OSError as error:
        raise write_error(path, error) from error


def write_atomically(path: Path, data: bytes) -> None:
    """After a failure or a crash, the old file is whole."""
    check_target(path)
    target = Path(os.path.realpath(path))  # A link stays a link.
    draft = target.with_name(f".tautplan-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_error(path: Path, error: OSError, comfort: str = "Any old file is unchanged.") -> InputError:
    cause = _CAUSES.get(error.errno or 0) or f"{error.strerror or error}. Choose another name or place"
    return InputError(f"Cannot write {path}: {cause}. {comfort}")
