"""The serial scheme for real plans: calendars, every kind of link, dates and progress."""
