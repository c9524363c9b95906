"""Commands that the user can paste into their own shell."""

import os
import re
import shlex
import sys
from collections.abc import Iterable
from typing import Literal

Shell = Literal["posix", "cmd", "powershell"]

_BARE_ON_WINDOWS = re.compile(r"[\w./\\:=+-]+")
# PowerShell takes typographic quotes for plain ones.
_LIVE_IN_POWERSHELL = re.compile('[$`"“”„]')


def users_shell() -> Shell:
    """Git Bash and its kin set SHELL. Of Windows' own two shells, only cmd.exe sets PROMPT."""
    if sys.platform != "win32" or "SHELL" in os.environ:
        return "posix"
    return "cmd" if "PROMPT" in os.environ else "powershell"


def command_line(words: Iterable[str], shell: Shell | None = None) -> str:
    shell = shell or users_shell()
    return " ".join(shlex.quote(word) if shell == "posix" else _for_windows(word, shell) for word in words)


def _for_windows(word: str, shell: Shell) -> str:
    """Double quotes where they will do, since they mean the same in both shells."""
    if _BARE_ON_WINDOWS.fullmatch(word):
        return word
    if shell == "cmd":
        return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'
    if _LIVE_IN_POWERSHELL.search(word):
        return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
    return f'"{word}"'
