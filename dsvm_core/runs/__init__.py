"""From a scenario to frames: the arrays, the stepping, and the test for when to stop."""
