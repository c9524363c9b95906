"""A project as a classic problem, in one calendar's working time."""
