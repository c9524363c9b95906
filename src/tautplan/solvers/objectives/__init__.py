"""The searches for other objectives than the makespan. Each starts from the makespan search's schedule."""
