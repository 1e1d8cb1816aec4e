"""Networks of agents. Everywhere, W[i, j] is the weight of the link from j to i."""
