"""Plotly figures, as plain dicts, which are quick to build. The page and Python show the same ones."""
