"""Annealing, the swarm, decomposition and the budget."""
