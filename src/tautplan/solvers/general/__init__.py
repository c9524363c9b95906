"""The general solver, for any project: calendars, every kind of link, dates and progress."""
