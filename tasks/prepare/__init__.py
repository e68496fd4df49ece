"""Turn the inputs into the jobs of a day, or of each day in a range."""
