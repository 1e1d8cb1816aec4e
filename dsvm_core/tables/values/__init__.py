"""Reads one cell as a number, a date, a time or a category."""
