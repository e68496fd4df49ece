"""Numba plumbing: compiling, records, references and random numbers."""
