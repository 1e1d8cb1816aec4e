"""Several runs that answer one question: which method is cheapest, and what a listener can learn."""
