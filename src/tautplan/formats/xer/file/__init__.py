"""The text of an XER file: its code page, its tables, and edits to them."""
