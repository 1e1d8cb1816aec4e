"""Reads a file of any supported format into a Sheet of text."""
