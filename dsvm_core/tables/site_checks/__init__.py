"""Finds a site whose table does not line up with the others', and mends it if the user accepts that."""
