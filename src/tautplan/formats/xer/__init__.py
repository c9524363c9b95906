"""Primavera P6 XER files: read without Java, and written back as an edit."""

from tautplan.formats.xer.reader import read
from tautplan.formats.xer.writer import write_project, write_result

__all__ = ["read", "write_project", "write_result"]
