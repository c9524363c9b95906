"""Write a project or a result as a table that reads back the same."""
