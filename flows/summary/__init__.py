"""What a flow returns, and how that reads as a table."""
