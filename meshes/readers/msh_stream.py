"""The sections and numbers of an MSH file, alike for text and binary."""

import re
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from meshes.mesh import Floats, Ints, MeshError
from meshes.readers.listing import whole_numbers

_FORMAT = re.compile(rb"\$MeshFormat\s+(\S+) +([01]) +([48]) *\r?\n")
_SECTION = re.compile(rb"(?m)^\$(\w+)[ \t\r]*\n")


class Stream:
    """A cursor in an MSH file. It raises ValueError where the file does not hold what is asked for."""

    def __init__(self, data: bytes) -> None:
        header = _FORMAT.search(data)
        if not header:
            raise ValueError("its $MeshFormat is not valid")
        if header[1] not in (b"2", b"2.0", b"2.1", b"2.2", b"4.1"):
            raise MeshError(
                f"MSH version {header[1][:8].decode('latin-1')} is not read; "
                "save the mesh as version 4.1 or 2.2"
            )
        self.version = int(header[1][:1])
        self.is_binary = header[2] == b"1"
        self._data = data
        self._at = header.end()
        self._order = ">" if data[self._at : self._at + 4] == b"\0\0\0\1" else "<"
        self._size = f"{self._order}i{header[3].decode()}"
        self._section = "MeshFormat"
        self._text: Floats | None = None  # the unread numbers of a text section
        self.rest_of_section()
        self.end_section()

    def next_section(self) -> str:
        """Enter the next section and give its name, which is empty at the end of the file."""
        found = _SECTION.search(self._data, self._at)
        if not found:
            return ""
        self._section = found[1].decode()
        self._at = found.end()
        self._text = None
        return self._section

    def rest_of_section(self) -> bytes:
        """Take everything up to the mark that ends this section."""
        start = self._at
        self._at = self._data.find(self._end_mark, self._at)
        if self._at < 0:
            raise ValueError(f"${self._section} has no end")
        return self._data[start : self._at]

    def end_section(self) -> None:
        """Leave a section, which must have been read to its end."""
        if self.rest_of_section().strip() or (self._text is not None and len(self._text)):
            raise ValueError(f"${self._section} holds more than it announces")
        self._at += len(self._end_mark)

    def count_line(self) -> int:
        """The count that opens a section of version 2, which is text even in a binary file."""
        start = self._at
        self._at = self._data.index(b"\n", self._at) + 1
        return int(self._data[start : self._at])

    def integers(self, count: int) -> Ints:
        """The next values of C type int."""
        return self._whole(f"{self._order}i4", count)

    def sizes(self, count: int) -> Ints:
        """The next values of C type size_t."""
        return self._whole(self._size, count)

    def reals(self, count: int) -> Floats:
        """The next values of C type double."""
        return self._take(f"{self._order}f8", count).astype(np.float64)

    def tagged_points(self, count: int) -> tuple[Ints, Floats]:
        """The next rows of an int and three doubles."""
        if self.is_binary:
            rows = self._take([("tag", f"{self._order}i4"), ("point", f"{self._order}f8", (3,))], count)
            return rows["tag"].astype(np.int64), rows["point"].astype(np.float64)
        rows = self.reals(4 * count).reshape(-1, 4)
        return whole_numbers(rows[:, 0]), rows[:, 1:]

    @property
    def _end_mark(self) -> bytes:
        return f"$End{self._section}".encode()

    def _whole(self, dtype: str, count: int) -> Ints:
        values = self._take(dtype, count)
        return values.astype(np.int64) if self.is_binary else whole_numbers(values)

    def _take(self, dtype: DTypeLike, count: int) -> NDArray[Any]:
        if self.is_binary:
            available = (len(self._data) - self._at) // np.dtype(dtype).itemsize
        else:
            if self._text is None:
                self._text = np.array(self.rest_of_section().split(), dtype=np.float64)
            available = len(self._text)
        if not 0 <= count <= available:
            raise ValueError(f"${self._section} holds less than it announces")
        if self._text is not None:
            taken = self._text[:count]
            self._text = self._text[count:]
            return taken
        values = np.frombuffer(self._data, dtype, count, self._at)
        self._at += values.nbytes
        return values
