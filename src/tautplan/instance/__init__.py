"""Projects lowered to integer arrays, and start times lifted back."""
