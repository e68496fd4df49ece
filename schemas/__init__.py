"""The config and every input and output table, each declared once."""
