"""Compiled building blocks on arrays: profiles, decoders, justification, bounds, random numbers."""
