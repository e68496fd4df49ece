"""Nightly route planning for a city's waste collection."""
