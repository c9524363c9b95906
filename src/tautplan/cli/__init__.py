"""The command line: argument parsing, one module a command."""

import gc


def main() -> None:
    # Importing Numba makes many objects that live to the end; collecting among them is time lost.
    gc.set_threshold(200_000, 20, 20)
    from tautplan.cli.app import app

    try:
        app(prog_name="tautplan")
    finally:
        gc.freeze()
