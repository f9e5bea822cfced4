"""The triangular factor L, packed for substitution.

Neighbouring columns are packed into panels of two or four that share their row numbers, so one pass over
a panel does the work of several columns. A narrow panel is padded with zeros, and so reads, but never
writes, up to `WIDEST` entries past its own.
"""

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Ints, Sparse
from fem.mechanics.row_matrix import Indices
from materials.compiling import kernel

WIDEST = 4
# Unsigned steps keep the inner loops free of tests for a negative index.
_1, _2, _3, _4 = np.arange(1, 5, dtype=np.uint64)


class Panels:
    """L and D of A = L D L^T.

    Attributes:
        of_column: (columns,) the panel that holds each.
        entries: (panels,) how many numbers each stores.
    """

    def __init__(self, lower: Sparse, pivots: Floats) -> None:
        lower.sort_indices()
        column_starts, column_rows = lower.indptr.astype(np.int64), lower.indices.view(np.uint32)
        first, self._starts, self._rows = _find_panels(column_starts, column_rows)
        padded = np.where(np.diff(first) > 2, 4, 2)
        self.of_column: Ints = np.repeat(np.arange(len(padded)), np.diff(first))
        self.entries: Ints = padded * (np.diff(self._starts) + padded)
        offsets = np.concatenate([[0], np.cumsum(self.entries)])
        self._parts = (first, self._starts, self._rows, offsets, np.zeros(offsets[-1]))
        _fill_panels(column_starts, column_rows, lower.data, *self._parts)
        self._inverse_pivots = np.append(1 / pivots, np.zeros(WIDEST))

    def links(self) -> Sparse:
        """(panels, panels) true where a panel has a row among the columns of a later one."""
        parts = (np.ones(len(self._rows), dtype=bool), self.of_column[self._rows], self._starts.copy())
        links = sparse.csr_array(parts, shape=(len(self.entries),) * 2)
        links.sum_duplicates()
        return links

    def divert(self, panels: Ints, places: Ints) -> None:
        """Make these panels find each of their rows at its entry of `places` in the work vector."""
        chosen = np.repeat(np.isin(np.arange(len(self.entries)), panels), np.diff(self._starts))
        self._rows[chosen] = places[self._rows[chosen]]

    def forward(self, work: Floats, panels: Ints) -> None:
        """These panels' share of work <- L^-1 work."""
        _forward(*self._parts, panels, work)

    def backward(self, work: Floats, panels: Ints) -> None:
        """These panels' share of work <- L^-T D^-1 work."""
        _backward(*self._parts, self._inverse_pivots, panels, work)


@kernel
def _find_panels(starts: Ints, rows: Indices) -> tuple[Ints, Ints, Indices]:
    """Each panel's first column, and the union of its rows below the diagonal block."""
    size = len(starts) - 1
    first, row_starts = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    panel_rows = np.empty(len(rows), np.uint32)
    seen = np.full(size, -1)
    panel = column = used = 0
    while column < size:
        width, longest = 1, starts[column + 1] - starts[column]
        # The next column joins if it is this one's parent and about as long, so few zeros are stored.
        while width < WIDEST and column + width < size:
            last, after = starts[column + width - 1], starts[column + width]
            length = starts[column + width + 1] - after + width
            if after - last < 2 or rows[last + 1] != column + width or length > 1.25 * longest + 2:
                break
            width += 1
        for at in range(starts[column], starts[column + width]):
            if rows[at] >= column + width and seen[rows[at]] != panel:
                seen[rows[at]] = panel
                panel_rows[used] = rows[at]
                used += 1
        column += width
        panel += 1
        first[panel], row_starts[panel] = column, used
    return first[: panel + 1].copy(), row_starts[: panel + 1].copy(), panel_rows[:used].copy()


@kernel
def _fill_panels(
    column_starts: Ints,
    column_rows: Indices,
    entries: Floats,
    first: Ints,
    starts: Ints,
    rows: Indices,
    offsets: Ints,
    values: Floats,
) -> None:
    """Store each panel row by row: its square diagonal block, and then the rows below."""
    place = np.zeros(len(column_starts), np.int64)
    for panel in range(len(first) - 1):
        width = first[panel + 1] - first[panel]
        padded = 4 if width > 2 else 2
        for column in range(width):
            place[first[panel] + column] = column
        for at in range(starts[panel], starts[panel + 1]):
            place[rows[at]] = padded + at - starts[panel]
        for column in range(width):
            for at in range(
                column_starts[first[panel] + column] + 1, column_starts[first[panel] + column + 1]
            ):
                values[offsets[panel] + padded * place[column_rows[at]] + column] = entries[at]


@kernel
def _forward(
    first: Ints, starts: Ints, rows: Indices, offsets: Ints, values: Floats, panels: Ints, x: Floats
) -> None:
    for panel in panels:
        column = first[panel]
        width = first[panel + 1] - column
        block = values[offsets[panel] :]
        row, end, at = np.uint64(starts[panel]), np.uint64(starts[panel + 1]), np.uint64(0)
        a = x[column]
        if width <= 2:
            b = x[column + 1] - block[2] * a
            below = block[4:]
            while row < end:
                x[rows[row]] -= below[at] * a + below[at + _1] * b
                row, at = row + _1, at + _2
        else:
            b = x[column + 1] - block[4] * a
            c = x[column + 2] - block[8] * a - block[9] * b
            d = x[column + 3] - block[12] * a - block[13] * b - block[14] * c
            x[column + 2] = c
            if width == 4:
                x[column + 3] = d
            below = block[16:]
            while row < end:
                x[rows[row]] -= below[at] * a + below[at + _1] * b + below[at + _2] * c + below[at + _3] * d
                row, at = row + _1, at + _4
        if width > 1:
            x[column + 1] = b


@kernel
def _backward(
    first: Ints,
    starts: Ints,
    rows: Indices,
    offsets: Ints,
    values: Floats,
    scale: Floats,
    panels: Ints,
    x: Floats,
) -> None:
    """Rows run backward as the panels do: one unbroken stream through memory is three times as fast."""
    for panel in panels[::-1]:
        column = first[panel]
        width = first[panel + 1] - column
        row, top, at = np.uint64(starts[panel + 1]), np.uint64(starts[panel]), np.uint64(offsets[panel + 1])
        block = values[offsets[panel] :]
        a, b = x[column] * scale[column], x[column + 1] * scale[column + 1]
        if width <= 2:
            while row > top:
                row, at = row - _1, at - _2
                known = x[rows[row]]
                a, b = a - values[at] * known, b - values[at + _1] * known
            x[column] = a - block[2] * b
        else:
            c, d = x[column + 2] * scale[column + 2], x[column + 3] * scale[column + 3]
            while row > top:
                row, at = row - _1, at - _4
                known = x[rows[row]]
                a, b = a - values[at] * known, b - values[at + _1] * known
                c, d = c - values[at + _2] * known, d - values[at + _3] * known
            c -= block[14] * d
            b -= block[9] * c + block[13] * d
            x[column], x[column + 2] = a - block[4] * b - block[8] * c - block[12] * d, c
            if width == 4:
                x[column + 3] = d
        if width > 1:
            x[column + 1] = b
