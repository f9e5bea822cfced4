"""Stand a table up so that each row is one instant, however its times and values were laid out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fem.arrays import Floats, Ints
from fem.motions.table import MOST_SERIES_IN_ROWS, Table

_WIDEST_WRAPPING = 40  # A longer row is a whole series.
_FEWEST_TIMES = 8


def upright(table: Table) -> Table:
    """Turn series that run along rows into columns, and unwrap times that are mixed in with the values."""
    rows, width = table.values.shape
    is_lying = width > _WIDEST_WRAPPING or (width > rows and rises(table.values[0], share=1))
    numbers = np.append(table.values, table.remainder)
    if not (all(table.labels) and len(set(table.labels)) == width > 1):
        for places in _arrangements(rows, width, len(numbers)):
            if rises(numbers[places[:, 0]]):
                return _rearranged(table, numbers, places)
    if is_lying and 1 < rows <= MOST_SERIES_IN_ROWS and not table.remainder:
        lines = [table.line_indices[0]] * width
        return replace(table, values=table.values.T, line_indices=lines, labels=table.row_labels[:rows])
    return table


def rises(values: Floats, share: float = 0.9) -> bool:
    """Whether values keep rising, as times do and accelerations cannot; a few faulty steps are allowed."""
    return len(values) >= _FEWEST_TIMES and bool(np.mean(np.diff(values) > 0) >= share)


def _arrangements(rows: int, width: int, count: int) -> Iterator[Ints]:
    """Ways in which times and values get wrapped: each is (instants, columns) places among the numbers."""
    places = np.arange(count)
    if rows <= 2:  # a row of times over a row of values is simply turned
        yield from [places[: count // 2 * 2].reshape(-1, 2)] if rows == 1 else []
        return
    for size in (2, 3, 4):  # a time and its values, then the next time
        if size < width or width == 1:
            yield places[: count // size * size].reshape(-1, size)
    if count != rows * width or width == 2:
        return
    if rows % 2 == 0 and width > 2:  # rows of times and rows of values, in turn
        yield places.reshape(-1, 2, width).transpose(0, 2, 1).reshape(-1, 2)
    if count % 2 == 0 and width <= _WIDEST_WRAPPING:  # all the times, then all the values
        yield places.reshape(2, -1).T


def _rearranged(table: Table, numbers: Floats, places: Ints) -> Table:
    width = table.values.shape[1]
    size = places.shape[1]
    lines = np.append(table.line_indices, table.line_indices[-1] + 1)[places[:, 0] // width]
    is_headed = all(table.labels) and width % size == 0
    return replace(
        table,
        values=numbers[places],
        line_indices=lines.tolist(),
        labels=table.labels[:size] if is_headed else [""] * size,
        remainder=numbers[places.size :].tolist(),
    )
