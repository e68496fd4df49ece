"""Choose the days of a repeating cycle."""
