"""The search on a general project."""
