"""The prover, and its turns beside a search: it raises the bound, or shows that no schedule exists."""
