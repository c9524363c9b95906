"""The public surface as data: each function's and class's arguments, and each command's flags."""

import inspect

import typer

import tautplan
from tautplan.cli.app import app


def surface():
    """Positional arguments are in order, and come with their place."""
    found = {}
    for name in sorted({*tautplan.__all__} - {"__version__", "InputError", "Schedule", "WriteWarning"}):
        arguments = inspect.signature(getattr(tautplan, name)).parameters.values()
        found[name] = [
            each.name if each.kind is each.KEYWORD_ONLY else f"{place}:{each.name}"
            for place, each in enumerate(arguments)
        ]
    for name, command in typer.main.get_command(app).commands.items():
        found[f"tautplan {name}"] = [flag for each in command.params for flag in each.opts if flag[0] == "-"]
    return found
