"""A record file as lines of text, and the ways in which formats lay out numbers in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
_LARGEST = 1e15  # Beyond any count or time; SMC writes 1.7e38 for a missing value.
_NUMBER = re.compile(NUMBER)
_TOUCHING = re.compile(r"(\.\d+(?:[eEdD][-+]?\d+)?)(?=-[\d.])")


class NotAcceleration(InputError):
    """A sound file of some other quantity."""


@dataclass(frozen=True)
class Text:
    """The lines of a file, or the rows of a workbook's `sheet`.

    Methods take indices into `lines`; messages count from 1.
    """

    path: Path
    lines: Sequence[str]
    sheet: str = ""

    def error(self, problem: str, index: int | None = None) -> InputError:
        """An error that names the file, and the line if there is one."""
        place = f"{self.path}, sheet {self.sheet!r}" if self.sheet else str(self.path)
        if index is not None:
            place += f", {'row' if self.sheet else 'line'} {index + 1}"
        return InputError(f"{place}: {problem}")

    def not_acceleration(self, quantity: str, index: int | None = None) -> InputError:
        """The error for a file of velocities, displacements or spectra."""
        problem = f"holds {quantity.lower()}, not acceleration; use the acceleration file"
        return NotAcceleration(*self.error(problem, index).args)

    def find(self, pattern: str, start: int = 0, stop: int | None = None) -> tuple[int, re.Match[str]] | None:
        """The first line that holds the pattern, in either case, and the match."""
        search = re.compile(pattern, re.IGNORECASE).search
        for index in range(len(self.lines))[start:stop]:
            if match := search(self.lines[index]):
                return index, match
        return None

    def require(
        self, pattern: str, what: str, start: int = 0, stop: int | None = None
    ) -> tuple[int, re.Match[str]]:
        """As `find`, for a line that the format cannot do without."""
        found = self.find(pattern, start, stop)
        if found is None:
            raise self.error(f"{what} is missing or unreadable; the file is truncated or damaged")
        return found

    def number(self, word: str, index: int, largest: float = _LARGEST) -> float:
        """The value of one word of a line."""
        if not is_number(word) or abs(value := to_float(word)) > largest:
            raise self.error(
                f"expected a plain number, not {word[:40]!r}; is the file damaged or truncated?", index
            )
        return value

    def numbers(self, start: int, count: int, width: int | None = None, largest: float = _LARGEST) -> Floats:
        """Read `count` numbers from line `start` on: in fields of `width`, or else apart from each other."""
        return self._block(start, count, width, largest)[0]

    def series(self, start: int, count: int, width: int | None = None) -> Floats:
        """As `numbers`, where text or the end of the file must come next."""
        values, end = self._block(start, count, width, _LARGEST)
        following = self.find(r"[1-9]|[a-df-z]", end)
        if following and all(map(is_number, split_words(self.lines[following[0]]))):
            raise self.error(f"holds more numbers than the {count} that the header promises", following[0])
        return values

    def rows(self, start: int, width: int) -> Floats:
        """(rows, width) every line from `start` on, each of which must hold `width` numbers."""
        rows = []
        last_column: list[str] = []
        for index in range(start, len(self.lines)):
            if not (words := split_words(self.lines[index])):
                continue
            if len(words) != width:
                raise self.error(f"is truncated or damaged: {len(words)} numbers in a row of {width}", index)
            rows.append([self.number(word, index) for word in words])
            last_column = [*last_column[-20:], words[-1]]
            self.check_last_number(last_column, index, is_fortran=True)
        return np.array(rows).reshape(-1, width)

    def field_width(self, index: int) -> int | None:
        """The width of the Fortran fields of a line, as its decimal points show it."""
        line = self.lines[index].rstrip() if index < len(self.lines) else ""
        points = [at for at, character in enumerate(line) if character == "."]
        gaps = set(np.diff(points).tolist())
        return min(gaps) if len(gaps) == 1 and len(line) == len(points) * min(gaps) else None

    def check_last_number(self, words: Sequence[str], index: int, *, is_fortran: bool = False) -> None:
        """Refuse a file that stops inside a number: -3.2E-4 cut to -3.2 would become the peak.

        `words` are the last few of one series, ending on line `index`. `is_fortran` says that the format
        writes a fixed number of decimals; elsewhere a trailing zero shows that.
        """
        if index != len(self.lines) - 1 or self.lines[index][-1:].isspace() or len(words) < 4:
            return
        *others, last = words
        tails = {len(word.partition(".")[2]) for word in others}
        is_padded = any(re.search(r"\.\d*0([eEdD]|$)", word) for word in others) and last != "0"
        is_fixed = len(tails) == 1 and (is_padded or (is_fortran and len(others) >= 16))
        is_short = is_fixed and len(last.partition(".")[2]) < min(tails)
        neighbours = max(abs(to_float(word)) for word in others)
        had_exponents = any(re.search("[eEdD]", word) for word in others)
        if is_short or (had_exponents and abs(to_float(last)) > 20 * neighbours):
            raise self.error(
                f"looks truncated inside its last number, {last!r}; if it is whole, end the line", index
            )

    def _fields(self, index: int, width: int) -> list[str]:
        line = self.lines[index].rstrip()
        if len(line) % width:
            raise self.error(f"is truncated or damaged: expected numbers in fields of {width}", index)
        return [line[at : at + width].strip() for at in range(0, len(line), width)]

    def _block(self, start: int, count: int, width: int | None, largest: float) -> tuple[Floats, int]:
        values: list[float] = []
        recent: list[str] = []
        index = start
        while len(values) < count and index < len(self.lines):
            if words := self._fields(index, width) if width else split_words(self.lines[index]):
                values += [self.number(word, index, largest) for word in words]
                recent = [*recent[-20:], *words]
                self.check_last_number(recent, index, is_fortran=True)
            index += 1
        if len(values) < count:
            raise self.error(f"is truncated: the header promises {count} numbers, but {len(values)} follow")
        if any(values[count:]):  # Some programs fill the last line with zeros.
            raise self.error(f"holds more numbers than the {count} that the header promises", index - 1)
        return np.array(values[:count]), index


def is_number(word: str) -> bool:
    """Whether the word is a plain or Fortran number; NaN and infinity are not."""
    return _NUMBER.fullmatch(word) is not None


def to_float(word: str) -> float:
    """The value of a word that `is_number`."""
    return float(word.replace("D", "e").replace("d", "e"))


def split_words(line: str) -> list[str]:
    """Split at spaces, and where a negative number touches the one before it."""
    return _TOUCHING.sub(r"\1 ", line).split()
