"""The serial scheme on those tables, and what it needs."""
