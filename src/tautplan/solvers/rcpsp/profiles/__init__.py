"""Resource profiles: the free capacity over time."""
