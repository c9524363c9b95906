"""The searches for any project, on the general decoder."""
