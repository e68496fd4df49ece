"""Search a plan that is too large for one table of legs, as many small subproblems (Santini et al. 2023)."""
