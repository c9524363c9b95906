"""tautplan compile"""

from typing import Annotated

import typer

import tautplan
from tautplan.cli.output import say, tell

Threads = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, help="Compile so many parts at once.", show_default="all cores"),
]


def compile(threads: Threads = None) -> None:
    """Compile everything now, so that no later run waits: for containers and CI."""
    from tautplan.jit.receipts import writable_folder  # Late, since it imports Numba.

    tautplan.compile_kernels(threads=threads, progress=lambda part: tell(f"Compiling {part}.", "dim"))
    folder = writable_folder()
    say(
        "Everything is compiled for this machine." + (f" New kernels are kept in {folder}." if folder else "")
    )
