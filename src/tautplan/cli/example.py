"""tautplan example"""

from pathlib import Path
from typing import Annotated

import typer

import tautplan
from tautplan.cli.output import say
from tautplan.errors import InputError
from tautplan.examples import EXAMPLES, example_source
from tautplan.formats.atomic import write_atomically
from tautplan.shell import command_line

Name = Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to write.")]
Target = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Where to write it; the extension picks the format."),
]


def example(name: Name = None, output: Target = None) -> None:
    """List the example projects, or write one to a file."""
    if name is None:
        if output is not None:
            raise InputError(f"-o needs an example's name; give one of {', '.join(EXAMPLES)}.")
        say(*(f"{key:<10}{each.about}" for key, each in EXAMPLES.items()))
        say("", "Solve one: tautplan solve example:house    Write it: tautplan example house", style="dim")
        return
    source = example_source(name)
    path = output or Path(source.name)
    if output is None and path.is_file() and path.read_bytes() != source.data:
        raise InputError(f"{path} exists and differs from the example. Name the file to write with -o.")
    if path.suffix.lower() == Path(source.name).suffix:
        write_atomically(path, source.data)
    else:
        tautplan.write(tautplan.example(name), path)
    say(f"Wrote {path}. Level it with: {command_line(['tautplan', 'solve', str(path)])}")
