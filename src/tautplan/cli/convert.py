"""tautplan convert"""

from pathlib import Path
from typing import Annotated

import typer

import tautplan
from tautplan.cli.output import tell
from tautplan.cli.reading import File, ReadFlags
from tautplan.cli.solve import OverwriteInput
from tautplan.formats.registry import PROJECT_WRITERS

Target = Annotated[
    Path, typer.Argument(metavar="OUT", help=f"A name ending in {', '.join(PROJECT_WRITERS)}.")
]


def convert(file: File, out: Target, reading: ReadFlags, overwrite_input: OverwriteInput = False) -> None:
    """Write a project in another format, without levelling it."""
    tautplan.write(reading.read(file), out, overwrite_input=overwrite_input)
    tell(f"Wrote {out}.", "dim")
