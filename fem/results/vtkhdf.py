"""Frames in time as a VTKHDF file, which stays whole whenever its writer stops."""

import contextlib
import io
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path

import h5py
import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.results.folder import replacing, write_all
from fem.results.grid import Array, Frame, Grid, copy_to_space, padded_cells, to_plane, to_space
from fem.results.vtkhdf_layout import lay_out


class SeriesWriter:
    """Writes each frame into room reserved for it. Readers see it once `publish` raises the count.

    The first frame fixes the fields. The file appears with that frame already in it.
    """

    def __init__(self, folder: Path, name: str, grid: Grid, frames: int, time: float, first: Frame) -> None:
        if any("/" in field for field in (*first.point_data, *first.cell_data, *grid.cell_data)):
            raise ValueError("a field's name cannot hold a slash")
        rows = {"PointData": len(grid.points), "CellData": len(grid.cells)}
        fields = _by_path(first)
        self._shapes = {path: values.shape for path, values in fields.items()}
        self._buffers = {
            path: to_space(path, values, rows[path.partition("/")[0]], np.float32)
            for path, values in fields.items()
        }
        layout = lay_out(grid, self._buffers, frames)
        self._head = bytearray(layout.head)
        self._counters = layout.counters
        self._time_address = layout.times
        self._addresses = layout.fields
        self._count = 0
        with replacing(folder, name) as self._file:
            self._file.truncate(layout.size)
            for address, content in layout.pieces:
                self._write(address, content)
            self.add(time, first)
            self.publish()
        self._file = io.FileIO(folder / name, "r+")

    def add(self, time: float, frame: Frame) -> None:
        """Write the next frame. The caller sees to it that there is room."""
        fields = _by_path(frame)
        shapes = {path: values.shape for path, values in fields.items()}
        if shapes != self._shapes:
            raise ValueError(f"every frame must have the fields of the first, {self._shapes}, not {shapes}")
        for path, buffer in self._buffers.items():
            copy_to_space(buffer, fields[path])
            self._write(self._addresses[path] + self._count * buffer.nbytes, buffer.data)
        self._write(self._time_address + 8 * self._count, struct.pack("<d", time))
        self._count += 1

    def close(self) -> None:
        """Publish the remaining frames, and let go of the file."""
        with self._file:
            self.publish()

    def publish(self) -> None:
        """Show readers every whole frame so far."""
        # One write within one page sets both counters, so a kill cannot come between them.
        for address in self._counters:
            struct.pack_into("<q", self._head, address, self._count)
        start = min(self._counters)
        end = max(self._counters) + 8
        self._write(start, memoryview(self._head)[start:end])

    def _write(self, address: int, content: bytes | memoryview) -> None:
        self._file.seek(address)
        write_all(self._file, content)


def read_times(path: Path) -> Floats:
    """The time of each frame written so far."""
    with _opened(path) as root:
        return np.array(root["Steps/Values"])


def read_grid(path: Path) -> Grid:
    """The grid and its constant cell data."""
    with _opened(path) as root:
        cells = padded_cells(root["Connectivity"][:], root["Offsets"][:])
        constant = {name: to_plane(root["CellData"][name][:]) for name in _constant_names(root)}
        return Grid(to_plane(root["Points"][:]), cells, constant)


def read_frame(path: Path, index: int) -> Frame:
    """One frame, counted from zero."""

    def part(group: h5py.Group, rows: int, skip: list[str]) -> dict[str, Array]:
        window = slice(index * rows, (index + 1) * rows)
        return {name: to_plane(group[name][window]) for name in group if name not in skip}

    with _opened(path) as root:
        point_data = part(root["PointData"], len(root["Points"]), [])
        return Frame(point_data, part(root["CellData"], len(root["Types"]), _constant_names(root)))


def read_point_field(path: Path, name: str, indices: Iterable[int]) -> Iterator[Array]:
    """One field on the points, in each of these frames."""
    with _opened(path) as root:
        rows = len(root["Points"])
        field = root["PointData"][name]
        for index in indices:
            yield to_plane(field[index * rows : (index + 1) * rows])


def _constant_names(root: h5py.Group) -> list[str]:
    """Their offsets are the same dataset of zeros as those of the points."""
    zeros = root["Steps/PointOffsets"]
    return [name for name, offsets in root["Steps/CellDataOffsets"].items() if offsets == zeros]


def _by_path(frame: Frame) -> dict[str, Array]:
    fields = {f"PointData/{name}": values for name, values in frame.point_data.items()}
    return fields | {f"CellData/{name}": values for name, values in frame.cell_data.items()}


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[h5py.Group]:
    try:
        with h5py.File(path, "r", locking=False) as file:
            yield file["VTKHDF"]
    except (OSError, LookupError, ValueError, TypeError, RuntimeError, AttributeError) as error:
        raise InputError(f"{path} is damaged: {error}") from error
