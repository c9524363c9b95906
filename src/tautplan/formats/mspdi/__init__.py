"""MS Project XML (MSPDI), read and written without Java."""

from tautplan.formats.mspdi.reader import read
from tautplan.formats.mspdi.writer import write_project, write_result

__all__ = ["read", "write_project", "write_result"]
