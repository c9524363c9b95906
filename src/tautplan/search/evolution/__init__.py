"""The default search: evolution of task lists, kept diverse by a shrinking radius. It knows no problem."""
