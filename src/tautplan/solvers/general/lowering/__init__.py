"""A project as tables of records, and times lifted back."""
