"""GanttProject's `.gan` files: read without Java, and written back as an edit."""

from tautplan.formats.ganttproject.reader import read
from tautplan.formats.ganttproject.writer import write_project, write_result

__all__ = ["read", "write_project", "write_result"]
