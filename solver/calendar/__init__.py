"""Choose the days of a repeating cycle and the routes of those days, as one search."""
