"""A result as a picture, drawn by Matplotlib. Only `writer` may be imported without the `plot` extra."""
