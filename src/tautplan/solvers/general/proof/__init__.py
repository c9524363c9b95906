"""The prover on a general project: its formulation, its turns beside the search, and conflicts."""
