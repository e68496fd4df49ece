"""The steps from a city's files to published plans, as plain functions."""
