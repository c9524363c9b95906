"""The server's own copy of a planner's file. The original is never opened for writing."""

import re
import secrets
from collections.abc import AsyncIterator
from pathlib import Path
from typing import NamedTuple

from tautplan import InputError
from tautplan.limits import MAX_FILE_BYTES

TOO_LARGE = f"The file is beyond the limit of {MAX_FILE_BYTES >> 20} MB. Split it."
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f<>:"|?*\ud800-\udfff]')
_WINDOWS_DEVICE = re.compile(r"(?i)(?=(con|prn|aux|nul|com\d|lpt\d)\s*(\.|$))")
_MOST_NAME_BYTES = 160


class TooLargeError(InputError):
    """An upload beyond the limit on files."""


class Offer(NamedTuple):
    """A file that the server has by itself: an example, or the one named on the command line."""

    name: str
    data: bytes
    typed: str
    """How a command names it."""
    about: str = ""


class Upload(NamedTuple):
    """A copy of a file, alone in a folder that the server made."""

    path: Path
    typed: str
    """How a command names the original."""

    def without_folder(self, message: object) -> str:
        """Readers and writers name a file by its path, which means nothing to the planner."""
        return re.sub(re.escape(str(self.path.parent)) + r"[/\\](written[/\\]\w+[/\\])?", "", str(message))


def copy_offer(root: Path, offer: Offer) -> Upload:
    path = _new_path(root, offer.name)
    path.write_bytes(offer.data)
    return Upload(path, offer.typed)


async def receive_upload(root: Path, name: str, stated_size: int, body: AsyncIterator[bytes]) -> Upload:
    if stated_size > MAX_FILE_BYTES:
        raise TooLargeError(TOO_LARGE)
    path = _new_path(root, name)
    try:
        with path.open("wb") as file:
            async for piece in body:
                if file.tell() + len(piece) > MAX_FILE_BYTES:
                    raise TooLargeError(TOO_LARGE)
                file.write(piece)
    except BaseException:
        path.unlink(missing_ok=True)
        raise
    return Upload(path, path.name)


def _new_path(root: Path, name: str) -> Path:
    """The browser's name for a file is only a label: whatever in it could name a place is dropped."""
    label = Path(_NOT_IN_A_NAME.sub("_", re.split(r"[/\\]", name)[-1]).strip(". ") or "plan")
    stem = label.stem.encode()[:_MOST_NAME_BYTES].decode(errors="ignore")
    folder = root / secrets.token_hex(8)
    folder.mkdir()
    return folder / (("_" if _WINDOWS_DEVICE.match(stem) else "") + stem + label.suffix[:12])
