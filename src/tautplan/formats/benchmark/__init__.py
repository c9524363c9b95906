"""The text formats of the research benchmarks."""
