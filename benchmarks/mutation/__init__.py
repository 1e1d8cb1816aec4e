"""Mutation testing: plants one-line bugs in a copy of the source, and counts how many the tests catch."""
