"""Networks from and to files. reading.py leads the way in, and writing.py out."""
