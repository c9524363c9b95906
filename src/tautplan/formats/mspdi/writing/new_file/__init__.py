"""MS Project XML for a project that has no such source."""
