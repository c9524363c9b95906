"""Tautplan's own JSON formats: the project and the result."""
