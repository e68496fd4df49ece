"""Other open solvers, each with the best model of our job that it can take. One module a peer, with a solve()."""
