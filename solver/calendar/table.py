"""Keep NamedTuples of one type in the rows of an array, from which a kernel picks one by its number.

Numba's own list needs reference counting, and a tuple of them would be compiled anew for each length.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numba.core import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from solver.native.jit import entry_point

ROW_BYTES = 251 * 64  # an odd number of cache lines, or all rows would compete for the same few

Table = NDArray[np.uint8]


def table_of(rows: Sequence[tuple[Any, ...]]) -> Table:
    """It points into the tuples' arrays, so it is good only while the caller holds them."""
    table = np.zeros((len(rows), ROW_BYTES), np.uint8)
    for number, fields in enumerate(rows):
        _write_row(table, number, fields)
    return table


@intrinsic
def row_of(context: Any, table: Any, number: Any, example: Any) -> Any:
    """A reference to the row's tuple. `example` is a reference to any tuple of that type."""

    def read(target: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.bitcast(_address(target, builder, table, values), values[2].type)

    return example(table, types.int64, example), read


@entry_point
def _write_row(table: Table, number: int, fields: tuple[Any, ...]) -> None:
    _store(table, number, fields)  # type: ignore[call-arg]


@intrinsic
def _store(context: Any, table: Any, number: Any, fields: Any) -> Any:
    def write(target: Any, builder: Any, _: Any, values: Any) -> None:
        if target.get_abi_sizeof(values[2].type) > ROW_BYTES:
            raise TypeError(f"{fields.instance_class.__name__} is larger than ROW_BYTES")
        builder.store(values[2], builder.bitcast(_address(target, builder, table, values), values[2].type.as_pointer()))

    return types.none(table, types.int64, fields), write


def _address(target: Any, builder: Any, table: Any, values: Any) -> Any:
    data = target.make_array(table)(target, builder, values[0]).data
    return builder.gep(data, [builder.mul(values[1], values[1].type(ROW_BYTES))])
