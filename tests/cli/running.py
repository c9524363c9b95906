"""Run the command, in this process or as one of its own."""

import sys

from typer.testing import CliRunner

from tautplan.cli.app import app

COMMAND = [sys.executable, "-m", "tautplan"]


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
