"""From P6's tables to the parts of a project."""
