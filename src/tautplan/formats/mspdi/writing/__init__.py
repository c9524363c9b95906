"""Edits of a source file, and new files."""
