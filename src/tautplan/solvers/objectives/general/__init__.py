"""The searches for any project, on the general decoder."""

OPTIMISE_ROUTINES = False
"""As in the general solver, that would cost seconds of compiling."""
