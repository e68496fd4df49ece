"""How many trucks to use, and of which types."""
