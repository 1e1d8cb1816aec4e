"""Finds the table on a sheet: its header, its rows of data, and what to leave out."""
