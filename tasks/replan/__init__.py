"""Change a published plan: as little as will do, or to the user's own routes."""
