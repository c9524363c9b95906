"""tautplan serve"""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from tautplan.cli.output import tell
from tautplan.cli.reading import source_of
from tautplan.examples import EXAMPLES

File = Annotated[
    str | None, typer.Argument(metavar="[FILE]", help="A plan to open at once, or example:NAME.")
]
Port = Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port; 0 takes a free one.")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the address.")]


def serve(file: File = None, port: Port = 0, no_browser: NoBrowser = False) -> None:
    """Open a page in the browser: drop a plan, check it, level it, take it back."""
    from tautplan.web import server
    from tautplan.web.uploads import Offer

    def offer(typed: str, about: str = "") -> Offer:
        source = source_of(typed)
        return Offer(Path(source.name).name, source.data, typed, about)

    examples = {name: offer(f"example:{name}", each.about) for name, each in EXAMPLES.items()}
    with suppress(KeyboardInterrupt):
        server.serve(examples, offer(file) if file else None, port, not no_browser, _announce)


def _announce(address: str) -> None:
    print(address, flush=True)
    tell("Tautplan is at that address, for this computer only. Ctrl-C here ends it.", "dim")
