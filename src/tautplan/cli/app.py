"""The commands, put together."""

from typing import Annotated

import typer

from tautplan.cli.bench import bench
from tautplan.cli.check import check
from tautplan.cli.command import command
from tautplan.cli.compile import compile
from tautplan.cli.convert import convert
from tautplan.cli.example import example
from tautplan.cli.explain import explain
from tautplan.cli.help import PlainCommand, PlainGroup
from tautplan.cli.serve import serve
from tautplan.cli.solve import solve
from tautplan.cli.what_if import what_if
from tautplan.version import __version__

app = typer.Typer(
    cls=PlainGroup,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit codes: 0 a schedule; 1 none, or a failed check; 2 bad input or usage; 3 a deadline missed.",
)

for function in (
    serve,
    solve,
    check,
    explain,
    what_if,
    convert,
    bench,
    example,
    compile,
):
    app.command(cls=PlainCommand)(command(function))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"tautplan {__version__}")
        raise typer.Exit


@app.callback()
def _tautplan(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Level a project's resources and finish as early as can be found. Try: tautplan solve example:house"""
