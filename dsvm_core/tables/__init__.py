"""From a user's file to a data set: its format, then its layout, then its cells, then the choice of columns."""
