"""Plain text: one or several columns, with or without times, or one series wrapped into rows."""

import re
from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Floats
from fem.model.record_units import acceleration_unit, other_quantity
from fem.motions import headers
from fem.motions.channel import Channel
from fem.motions.directions import direction_in, is_horizontal, is_vertical
from fem.motions.orientation import rises, upright
from fem.motions.table import Table, read_table
from fem.motions.text import Text

_TIME = r"^(t|secs?|seconds|zeit|temps|tiempo|tempo)$|(?<![a-z])time|時間|時刻|^秒"
_COUNTER = r"^(no\.?|n|i|#|id|index|row|step|sample|number|番号|unnamed.*)$"
_TIME_UNITS = {"s": 1.0, "sec": 1.0, "secs": 1.0, "seconds": 1.0, "秒": 1.0, "ms": 1e-3, "msec": 1e-3}
_FEWEST_TO_JUDGE = 8  # Fewer values than this may rise steadily by chance.


@dataclass(frozen=True, eq=False)
class _Column:
    name: str
    unit: str
    values: Floats

    def is_called(self, pattern: str) -> bool:
        return re.search(pattern, self.name, re.IGNORECASE) is not None

    @property
    def other_quantity(self) -> str | None:
        if acceleration_unit(self.unit):
            return None
        if self.is_called(r"^(period|freq)|周期|周波数|振動数"):
            return "a spectrum"
        by_name = {"velocity": headers.VELOCITY, "displacement": headers.DISPLACEMENT}
        named = next((quantity for quantity, words in by_name.items() if self.is_called(words)), None)
        return other_quantity(self.unit) or named


def read_columns(text: Text) -> list[Channel]:
    """Every column of acceleration, with the unit and the time step where the file gives them."""
    table, count, step = _take_sizes(text, read_table(text))
    table = upright(table)
    columns = [_Column(*_name_and_unit(label), table.values[:, at]) for at, label in enumerate(table.labels)]
    if columns[0].other_quantity == "a spectrum":
        raise text.not_acceleration("a spectrum")
    times, series = _take_times(text, table, columns)
    notes = table.notes
    if len(series) > 1 and _is_wrapped(text, table, series, count, has_times=times is not None):
        notes += () if count else (f"read as one series, wrapped {len(series)} values to a row",)
        times, series = _unwrapped(text, table, columns, times, series)
    elif table.remainder:
        raise text.error(f"is truncated: its last row has {len(table.remainder)} of {len(columns)} numbers")
    if count is not None and count != len(series[0].values):
        problem = "is truncated" if count > len(series[0].values) else "is too long"
        raise text.error(
            f"{problem}: the header promises {count} samples, but {len(series[0].values)} follow"
        )
    series = _accelerations(text, table, series)
    gaps = np.diff(table.line_indices)
    if times is None and len(uneven := np.flatnonzero(gaps > min(gaps, default=0))):
        notes += (
            f"line {table.line_indices[uneven[0]] + 2} holds no sample and was skipped; is one missing?",
        )
    null = headers.stated_null(text, table.header_end)
    return [
        Channel(name, column.values, _unit(text, table, column), step, times, notes=notes, null=null)
        for name, column in zip(_names(text, table, series), series, strict=True)
    ]


def _take_sizes(text: Text, table: Table) -> tuple[Table, int | None, float | None]:
    """The count and the time step, from the header's words or from bare numbers before the data."""
    count = headers.stated_count(text, table.header_end)
    step = headers.stated_time_step(text, table.header_end)
    sizes = list(table.leading)
    if not sizes and (rows := _rows_of_sizes(table)):
        sizes = list(table.values[:rows].ravel())
        table = replace(table, values=table.values[rows:], line_indices=table.line_indices[rows:])
    for size in sizes:
        if size >= 2 and size.is_integer() and len(sizes) <= 2:
            count = int(size)
        elif 0 < size < 1 and len(sizes) == 2 and max(sizes) >= 2:
            step = float(size)
        elif size == 0 and len(sizes) == 2 and sizes[0] >= 2:
            continue  # a FLAC table's step of 0 announces pairs of time and value
        else:
            problem = "is neither a whole row, nor a count of samples with a time step"
            raise text.error(problem, max(table.header_end - 1, 0))
    return table, count, step


def _rows_of_sizes(table: Table) -> int:
    """How many of the first rows hold a count, and perhaps a time step, though shaped like the data."""
    rows, width = table.values.shape
    if width > 2 or rows < _FEWEST_TO_JUDGE:
        return 0
    first, second = table.values.ravel()[:2]
    if not first.is_integer() or first < _FEWEST_TO_JUDGE:
        has_step_first = width == 1 and 0 < first < 1 and second == rows - 2
        return 2 if has_step_first else 0
    is_outlier = first > 3 * np.abs(table.values[1:, 0]).max()
    if width == 2 and second == 0:
        return int(first > table.values[1, 0] and rises(table.values[1:, 0]))
    if width == 2:
        return int(0 < second < 1 and (is_outlier or first in (rows - 1, 2 * (rows - 1))))
    if 0 < second < 1 and first == rows - 2:
        return 2
    return int(first == rows - 1 or (first > rows and is_outlier))


def _name_and_unit(label: str) -> tuple[str, str]:
    if match := re.fullmatch(r"(.*?)\s*[(\[]\s*(?:in )?(.*?)\s*[)\]]", label):
        return match[1], match[2]
    for split in re.finditer(r"^|\s+in\s+|[\s_,/]+", label):
        name = label[: split.start()]
        unit = re.sub(r"_(per_)?|ps(?=2)", _slash, label[split.end() :])
        is_unit = acceleration_unit(unit) or other_quantity(unit) or unit.lower() in _TIME_UNITS
        if is_unit and _may_precede_unit(name, unit):
            return name, unit
    return label, ""


def _may_precede_unit(name: str, unit: str) -> bool:
    """`acc_g` and `NS gal` give a unit; the titles `Station G` and `Kobe scaled to 0.4 g` do not."""
    if re.search(r"[\s=:][\d.]+$", name):
        return False
    quantities = (
        f"^(a_?[gxyz]?|[uvd])?$|{_TIME}|{headers.ACCELERATION}|{headers.VELOCITY}|{headers.DISPLACEMENT}"
    )
    is_known = re.search(quantities, name, re.IGNORECASE) or is_vertical(name) or is_horizontal(name)
    return bool(is_known) or len(unit) > 2


def _slash(match: re.Match[str]) -> str:
    """Spell `m_s2`, `m_per_s2` and `mps2` as `m/s2`."""
    return "/s" if match[0] == "ps" else "/"


def _take_times(text: Text, table: Table, columns: list[_Column]) -> tuple[Floats | None, list[_Column]]:
    """Part the times from the other columns, and drop columns that only number the rows."""
    clocks = [column for column in columns if _is_clock(column)] if len(columns) > 1 else []
    series = [column for column in columns if column not in clocks]
    if not series or (len(columns) == 1 and _rises_evenly(columns[0].values)):
        raise text.error("holds times, but no accelerations")
    timed = [times for column in clocks if (times := _seconds(text, column)) is not None]
    if not timed:
        return None, series
    if any(not np.allclose(times, timed[0]) for times in timed):
        raise text.error("has several columns of times that differ; keep one, with its accelerations")
    if len(backward := np.flatnonzero(np.diff(timed[0]) <= 0)):
        at = backward[0] + 1
        problem = f"the time {timed[0][at]:g} s follows {timed[0][at - 1]:g} s; times must increase"
        raise text.error(problem, table.line_indices[at])
    return timed[0], series


def _is_clock(column: _Column) -> bool:
    """Whether a column counts time or rows. Values that keep rising are no acceleration, even unnamed."""
    if acceleration_unit(column.unit) or column.is_called(headers.ACCELERATION) or column.other_quantity:
        return False
    if column.is_called(_TIME) or column.unit.lower() in _TIME_UNITS:
        return True
    steps = np.diff(column.values)
    if len(column.values) < _FEWEST_TO_JUDGE:
        return _rises_evenly(column.values)
    return bool(np.mean(steps > 0) > 0.9 or (np.all(steps >= 0) and np.mean(steps > 0) > 0.05))


def _rises_evenly(values: Floats) -> bool:
    steps = np.diff(values)
    return len(steps) > 1 and steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-3, atol=0)


def _seconds(text: Text, column: _Column) -> Floats | None:
    """A column's times in s. Steps of 1 or more without a unit may be rows or ms, so they tell nothing."""
    if column.unit.lower() in _TIME_UNITS:
        return column.values * _TIME_UNITS[column.unit.lower()]
    if column.is_called(_COUNTER) or len(column.values) < 2 or np.median(np.diff(column.values)) >= 1:
        if len(column.values) > 2 and not _rises_evenly(column.values):
            raise text.error(
                "a column that numbers the rows skips or repeats; if it is time, head it `time (s)`"
            )
        return None
    if column.unit:
        raise text.error(f"the times are in {column.unit!r}; give them in s or ms")
    return column.values


def _is_wrapped(
    text: Text, table: Table, series: list[_Column], count: int | None, *, has_times: bool
) -> bool:
    """Whether the columns are one series. A record is smooth along time, whichever way that runs."""
    values = np.column_stack([column.values for column in series])
    has_clock = len(series) < len(table.labels)
    if has_clock and (all(table.labels) or len(values) < _FEWEST_TO_JUDGE):
        return False
    if count is not None:
        return count > len(values) * (len(series) - 1) if has_clock else count != len(values)
    if len(values) < 2:
        return True
    down = np.mean(np.diff(values, axis=0) ** 2)
    across = max(np.mean(np.diff(values, axis=1) ** 2), np.mean((values[1:, 0] - values[:-1, -1]) ** 2))
    if across < down / 2:
        return True
    if down < across / 2 or all(table.labels) or has_times:
        return False
    if table.remainder:
        return True
    raise text.error(
        f"cannot tell {values.shape[1]} components from one series wrapped into rows; "
        f"add a row of headings for components, or the line `NPTS={values.size}` for one series"
    )


def _unwrapped(
    text: Text, table: Table, columns: list[_Column], times: Floats | None, series: list[_Column]
) -> tuple[Floats | None, list[_Column]]:
    """One series, without the number or the time that may start or end each row."""
    remainder = list(table.remainder)
    if remainder and columns[0] not in series:
        del remainder[0]
    if remainder and columns[-1] not in series and remainder.pop() != columns[-1].values[-1] + 1:
        raise text.error("is truncated: its last row lacks its number")
    values = np.append(np.column_stack([column.values for column in series]), remainder)
    if times is not None:
        if not _rises_evenly(times):
            raise text.error("the times that start its rows are uneven; is a row missing?")
        times = np.arange(len(values)) * (times[-1] - times[0]) / (len(times) - 1) / len(series)
    return times, [_Column("", "", values)]


def _accelerations(text: Text, table: Table, series: list[_Column]) -> list[_Column]:
    kept = [column for column in series if not column.other_quantity]
    if not kept:
        raise text.not_acceleration(series[0].other_quantity or "")
    if not any(acceleration_unit(column.unit) for column in kept):
        headers.refuse_other_quantities(text, table.header_end)
    return kept


def _unit(text: Text, table: Table, column: _Column) -> str | None:
    if unit := acceleration_unit(column.unit):
        return unit
    # A heading with a unit of its own, such as (0.1 gal), or another column's unit, must not be borrowed.
    has_own_units = any(acceleration_unit(_name_and_unit(label)[1]) for label in table.labels)
    if (has_own_units and len(table.labels) > 1) or re.search(r"\d|count", column.unit):
        return None
    return headers.stated_unit(text, table.header_end)


def _names(text: Text, table: Table, series: list[_Column]) -> list[str]:
    if len(series) > 1:
        names = [column.name for column in series]
        is_distinct = all(names) and len(set(names)) == len(names)
        if is_distinct:
            return names
        numbers = [str(number + 1) for number in range(len(series))]
        return headers.stated_directions(text, table.header_end, len(series)) or numbers
    name = series[0].name
    # The line above a lone column may be a title, so it names the column only if it is a direction.
    is_direction = len(name) <= 12 and "." not in name and (is_vertical(name) or is_horizontal(name))
    is_heading = len(table.labels) > 1 or is_direction
    if name and is_heading and not re.fullmatch(r"a|acc[a-z]*\.?|加速度", name, re.IGNORECASE):
        return [name]
    if direction := headers.stated_direction(text, table.header_end):
        return [direction]
    titles = [line.rstrip(',;" \t') for line in text.lines[: table.header_end][:5]]
    titles += [text.sheet, text.path.stem]
    return [next(filter(None, map(direction_in, titles)), "acceleration")]
