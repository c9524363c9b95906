"""Results for people: the terminal, a page and pictures."""
