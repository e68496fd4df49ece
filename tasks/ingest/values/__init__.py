"""Turn cells into ids, numbers, weights, dates and angles."""
