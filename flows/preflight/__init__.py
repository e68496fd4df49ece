"""The checks that refuse a day or a range before any server starts."""
