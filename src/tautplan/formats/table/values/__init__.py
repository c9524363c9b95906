"""What one cell says: a number, a date, a duration, a list or a working week."""
