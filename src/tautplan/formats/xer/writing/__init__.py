"""From a result, and the user's edits, to changed cells."""
