"""The fast searches, for projects that can be stated on one axis of working time."""
