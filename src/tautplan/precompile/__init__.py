"""Compile every kernel ahead of its first use, by solving a small project of each kind."""
