"""Find the table of numbers in plain text, under its titles and above its footers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats
from fem.motions.cells import doubtful_mark, find_delimiter, is_figure, split_cells
from fem.motions.text import Text, is_number

MOST_SERIES_IN_ROWS = 12
_SPREADSHEET_ERROR = r"#(N/A|[A-Z/0]+[!?])"
_SPOILT_CELL = re.compile(
    rf"|[-+]?(nan|inf\w*)|null|none|n/?a|-+|{_SPREADSHEET_ERROR}|[-+]?\d*\.\d.*|([a-z.~<>]+ )?[-+]?[\d.,]+",
    re.IGNORECASE,
)
_BARE_UNIT = re.compile(r"|-|[(\[].*[)\]]|m?s(ec\w*)?|秒|[cm]?m|g|gal|[a-z]+/s.*", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class _Row:
    index: int
    cells: list[str]
    numeric: tuple[int, ...]

    @property
    def is_all_numbers(self) -> bool:
        return len(self.numeric) == len(self.cells)


@dataclass(frozen=True, eq=False)
class Table:
    """The numeric columns of a file. Columns of text are left out.

    `values` has shape (rows, columns), and `line_indices` tells where each row is. `labels` are the
    headings, or empty strings. `leading` holds the numbers on lines of another length just above the rows,
    and `remainder` those of a short last line. The header is the lines before `header_end`.
    `row_labels` are the words that start the first few rows.
    """

    values: Floats
    line_indices: Sequence[int]
    labels: Sequence[str]
    leading: Sequence[float]
    remainder: Sequence[float]
    header_end: int
    notes: tuple[str, ...]
    row_labels: Sequence[str] = ()


def read_table(text: Text) -> Table:
    """The table is the run of rows that have numbers in the same places; a break in it is an error."""
    delimiter = find_delimiter(text)
    rows = list(_rows(text, delimiter))
    layouts = Counter(row.numeric for row in rows if row.numeric)
    if not layouts:
        raise text.error("holds no rows of numbers, and is in no known record format")
    columns = layouts.most_common(1)[0][0]
    matching = [at for at, row in enumerate(rows) if row.numeric == columns]
    above = rows[: matching[0]]
    body = rows[matching[0] : matching[-1] + 1]
    below = rows[matching[-1] + 1 :]
    body = [row for row in body if not _is_comment(row.cells[0])]
    values = np.array([_numbers(text, row, columns) for row in body])
    _check_cells(text, body, columns)
    leading: list[float] = []
    while above and above[-1].is_all_numbers:
        row = above.pop()
        leading[:0] = _numbers(text, row, row.numeric)
    if above and _is_spoilt_data(above[-1], columns):
        _numbers(text, above[-1], columns)
    labels = _labels(text, above, body[0], delimiter)
    remainder = _remainder(text, below, columns)
    return Table(
        values,
        [row.index for row in body],
        labels,
        leading,
        remainder,
        body[0].index,
        _ending_notes(text, body),
        [row.cells[0] if columns[0] else "" for row in body[:MOST_SERIES_IN_ROWS]],
    )


def _rows(text: Text, delimiter: str) -> Iterator[_Row]:
    for index, line in enumerate(text.lines):
        if cells := split_cells(line, delimiter):
            numeric = (
                [] if _is_comment(cells[0]) else [at for at, cell in enumerate(cells) if is_figure(cell)]
            )
            yield _Row(index, cells, tuple(numeric))


def _is_comment(first_cell: str) -> bool:
    return first_cell.startswith(("#", "%", "!", "//")) and not re.fullmatch(_SPREADSHEET_ERROR, first_cell)


def _numbers(text: Text, row: _Row, columns: Sequence[int]) -> list[float]:
    if len(row.cells) <= columns[-1] or len(row.numeric) > len(columns):
        found = text.lines[row.index].strip()[:60]
        raise text.error(
            f"{found!r} is not like the other rows, which hold {len(columns)} numbers", row.index
        )
    cells = (row.cells[column] for column in columns)
    return [text.number(point if is_number(point := c.replace(",", ".")) else c, row.index) for c in cells]


def _check_cells(text: Text, body: Sequence[_Row], columns: Sequence[int]) -> None:
    for column in columns:
        if (at := doubtful_mark([row.cells[column] for row in body])) is not None:
            cell = body[at].cells[column]
            raise text.error(
                f"{cell!r} may hold a thousands separator; use none, and one kind of decimal mark",
                body[at].index,
            )
    text.check_last_number([row.cells[columns[-1]].replace(",", ".") for row in body[-20:]], body[-1].index)


def _ending_notes(text: Text, body: Sequence[_Row]) -> tuple[str, ...]:
    """Where numbers vary in length, a short last one with no line end is a sign of a cut, but no proof."""
    digits = [len(row.cells[-1].lstrip("-")) for row in body[-20:]]
    if body[-1].index == len(text.lines) - 1 and len(digits) == 20 and digits[-1] < np.median(digits):
        return (f"ends in a short number, {body[-1].cells[-1]}, with no line end; it may be truncated",)
    return ()


def _is_spoilt_data(row: _Row, columns: Sequence[int]) -> bool:
    """Whether a row next to the table is a damaged part of it, and not a heading, a rule or a footer."""
    cells = [row.cells[column] for column in columns if column < len(row.cells)]
    if _is_comment(row.cells[0]) or not "".join(cells).strip("-"):
        return False
    has_words = any(re.match(r"[a-z.]+ \d", cell, re.IGNORECASE) for cell in cells)
    return all(map(_SPOILT_CELL.fullmatch, cells)) and (bool(row.numeric) or not has_words)


def _remainder(text: Text, below: Sequence[_Row], columns: Sequence[int]) -> list[float]:
    remainder: list[float] = []
    for at, row in enumerate(below):
        if at == 0 and row.is_all_numbers and len(row.cells) < len(columns):
            remainder = _numbers(text, row, row.numeric)
        elif (
            _is_spoilt_data(row, columns)
            or columns[0] in row.numeric
            or re.fullmatch(r"[-+.]", row.cells[-1])
        ):
            found = text.lines[row.index].strip()[:60]
            raise text.error(f"is truncated or damaged: {found!r} is not like the rows above", row.index)
    return remainder


def _labels(text: Text, above: Sequence[_Row], first: _Row, delimiter: str) -> list[str]:
    """The headings: the row above the data, joined to the one above that if it holds only units."""
    worded = [row for row in above if re.search(r"\w", "".join(row.cells))]
    nearest, further = [*(_headings(text, row, first, delimiter) for row in worded[:-3:-1]), None, None][:2]
    if nearest is None:
        return [""] * len(first.numeric)
    if further is None or not all(map(_BARE_UNIT.fullmatch, nearest)):
        return nearest
    units = [unit.strip("()[]-") for unit in nearest]
    return [
        f"{name} ({unit})" if unit and not name.endswith((f"({unit})", f"[{unit}]")) else name
        for name, unit in zip(further, units, strict=True)
    ]


def _headings(text: Text, row: _Row, first: _Row, delimiter: str) -> list[str] | None:
    """The cells of a row that stand over the numbers of `first`, if it can be split to match."""
    line = text.lines[row.index]
    if _is_comment(row.cells[0]):
        line = line.lstrip("#%!/ \t")
    fewest = most = len(first.cells)
    splits = [split_cells(line, each) for each in (delimiter, ",") if each != " "]
    if delimiter == " ":
        splits += [re.split(gap, line.strip()) for gap in (r"\s{2,}|\t", r"\s+(?![\s(\[])")]
        splits += [[line.strip()]] if fewest == 1 else []
    else:  # A column may have a heading and no values.
        most = max(most, text.lines[first.index].count(delimiter) + 1)
    cells = next((cells for cells in splits if fewest <= len(cells) <= most), None)
    if cells is None or any(is_number(cell) and "." in cell for cell in cells):
        return None
    return [cells[column].strip('" ') for column in first.numeric]
