"""The formulation in OR-Tools CP-SAT."""
