"""Solving real plans, and any other project that no faster search takes."""
