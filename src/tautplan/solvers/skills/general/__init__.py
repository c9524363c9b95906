"""The search for teams in any project: calendars, every kind of link, progress, modes and objectives."""
