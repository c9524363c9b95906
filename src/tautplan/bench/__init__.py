"""Batches and benchmarks."""
