"""Everything between the page and the solver: routes, the store, and background jobs."""
