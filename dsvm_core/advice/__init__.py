"""What to say and do about a run: its verdict, the causes of a failure, remedies, and suggested settings."""
