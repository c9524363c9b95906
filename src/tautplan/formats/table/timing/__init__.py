"""Step 4: the calendar, and the dates, constraints and progress of each task."""
