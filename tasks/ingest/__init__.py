"""Read a city's files as it keeps them."""

from tasks.ingest.inputs import Inputs, read_inputs
from tasks.ingest.opening import read_numbers, read_table

__all__ = ["Inputs", "read_inputs", "read_numbers", "read_table"]
