"""The ways to disturb a plan, one a file. Each starts from a routed site, and may leave sites in the pool."""
