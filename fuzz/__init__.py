"""Coverage-guided fuzzing of the file parsers. See README.md in this folder."""
