"""The fast path for skills: undated, plain links, and few enough units for a bit each."""
