"""A module for each kind of constraint: how it tightens bounds, and how it explains that."""
