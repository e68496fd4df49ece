"""Measurements of plan cost, speed and memory."""
