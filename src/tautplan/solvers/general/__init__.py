"""The general solver, for any project: calendars, every kind of link, dates and progress."""

OPTIMISE_ROUTINES = False
"""Optimising routines one by one gains some percent of speed. Here it would cost seconds of compiling."""
