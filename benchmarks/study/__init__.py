"""Section 5 of the paper, rerun: `python -m benchmarks.study`."""
