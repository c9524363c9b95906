"""Shorten a large project's schedule one time window at a time."""
