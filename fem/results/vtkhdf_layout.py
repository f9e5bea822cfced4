"""An empty VTKHDF time series with room for all its frames, laid out in memory.

HDF5 only draws the plan and never touches the disk: it cannot be trusted with a full disk or a kill,
and it locks readers out. Frames then go to known addresses by plain writes.
"""

import io
import struct
from dataclasses import dataclass

import h5py
import numpy as np

from fem.results.grid import Array, Fields, Grid, to_space, vtk_cells

# HDF5 does not tell where it keeps an attribute or a shape, so these stand there to be found.
_COUNT_MARK = 0x51F3_A7C9_5E1D_0B01
_LENGTH_MARK = 0x51F3_A7C9_5E1D_0B02
_INTEGER = struct.Struct("<q")
_PAGE_BYTES = 4096


@dataclass(frozen=True)
class Layout:
    """What to write for an empty series, and where its frames go.

    Attributes:
        pieces: (address, content) of all but the frames, in the order of writing.
        size: of the whole file, in bytes.
        head: the file's first page, which holds the number of frames.
        counters: the addresses in `head` of that number, as `NSteps` and as the length of `Values`.
        times: the address of the first time.
        fields: the address of each field's first frame, by its path such as `PointData/displacement`.
    """

    pieces: list[tuple[int, bytes]]
    size: int
    head: bytes
    counters: tuple[int, int]
    times: int
    fields: dict[str, int]


def lay_out(grid: Grid, fields: Fields, frames: int) -> Layout:
    """Plan a file for `frames` arrays like each of `fields`, which are keyed by path."""
    draft = _SparseFile()
    # The earliest format has no checksums on its headers, so a count can be changed in place.
    with h5py.File(draft, "w", libver="earliest") as file:
        root = file.create_group("VTKHDF")
        times = _add_clock(root, frames)
        _add_grid(root, grid)
        _add_offsets(root["Steps"], grid, fields, frames)
        addresses = {path: _reserve(root, path, values, frames) for path, values in fields.items()}
    draft.seek(0)
    head = draft.read(_PAGE_BYTES)
    count = head.index(_INTEGER.pack(_COUNT_MARK))
    length = head.index(_INTEGER.pack(_LENGTH_MARK)) - _INTEGER.size  # the shape precedes its limit
    return Layout(draft.pieces, draft.size, head, (count, length), times, addresses)


def _add_clock(root: h5py.Group, frames: int) -> int:
    # VTK takes every entry of `Values` for a frame, so its length must grow with the count.
    steps = root.create_group("Steps")
    steps.attrs["NSteps"] = np.int64(_COUNT_MARK)
    times = steps.create_dataset("Values", data=np.zeros(frames), chunks=(frames,), maxshape=(_LENGTH_MARK,))
    times.flush()
    return int(times.id.get_chunk_info(0).byte_offset)


def _add_grid(root: h5py.Group, grid: Grid) -> None:
    root.attrs["Version"] = (2, 0)
    root.attrs["Type"] = np.bytes_("UnstructuredGrid")
    connectivity, offsets, types = vtk_cells(grid)
    arrays = {
        "NumberOfPoints": np.array([len(grid.points)]),
        "NumberOfCells": np.array([len(types)]),
        "NumberOfConnectivityIds": np.array([len(connectivity)]),
        "Points": to_space("points", grid.points.astype(float), len(grid.points)),
        "Connectivity": connectivity,
        "Offsets": offsets,
        "Types": types,
    }
    for name, values in arrays.items():
        _store(root, name, values)
    root.create_group("PointData")
    cell_data = root.create_group("CellData")
    for name, values in grid.cell_data.items():
        _store(cell_data, name, to_space(name, values, len(types)))


def _add_offsets(steps: h5py.Group, grid: Grid, fields: Fields, frames: int) -> None:
    """Say at which row each frame starts. Equal lists are links to one dataset."""
    strides = dict.fromkeys(("PartOffsets", "PointOffsets", "CellOffsets", "ConnectivityIdOffsets"), 0)
    strides |= {f"CellDataOffsets/{name}": 0 for name in grid.cell_data}
    strides |= {path.replace("/", "Offsets/"): len(values) for path, values in fields.items()}
    _store(steps, "NumberOfParts", np.ones(frames, dtype=np.int64))
    steps.create_group("PointDataOffsets")
    steps.create_group("CellDataOffsets")
    first_with_stride: dict[int, str] = {}
    for path, stride in strides.items():
        first = first_with_stride.setdefault(stride, path)
        if first == path:
            _store(steps, path, stride * np.arange(frames))
        else:
            steps.id.links.create_hard(path.encode(), steps.id, first.encode())


def _store(group: h5py.Group, path: str, values: Array) -> None:
    _create(group, path, values, 1).write(h5py.h5s.ALL, h5py.h5s.ALL, np.ascontiguousarray(values))


def _reserve(group: h5py.Group, path: str, values: Array, frames: int) -> int:
    return int(_create(group, path, values, frames).get_offset())


def _create(group: h5py.Group, path: str, values: Array, repeats: int) -> h5py.h5d.DatasetID:
    options = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    options.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    options.set_fill_time(h5py.h5d.FILL_TIME_NEVER)
    options.set_obj_track_times(False)
    space = h5py.h5s.create_simple((repeats * len(values), *values.shape[1:]))
    return h5py.h5d.create(group.id, path.encode(), h5py.h5t.py_create(values.dtype), space, dcpl=options)


class _SparseFile:
    """As much of a file as h5py needs. Room that is only reserved takes no memory."""

    def __init__(self) -> None:
        self.pieces: list[tuple[int, bytes]] = []
        self.size = 0
        self._position = 0

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self.size)[whence]
        return self._position

    def tell(self) -> int:
        return self._position

    def write(self, content: memoryview) -> int:
        piece = bytes(content)
        self.pieces.append((self._position, piece))
        self._position += len(piece)
        self.size = max(self.size, self._position)
        return len(piece)

    def read(self, count: int) -> bytes:
        start = self._position
        content = bytearray(count)
        for address, piece in self.pieces:
            low = max(address, start)
            high = min(address + len(piece), start + count)
            if low < high:
                content[low - start : high - start] = piece[low - address : high - address]
        self._position += count
        return bytes(content)

    def truncate(self, size: int) -> None:
        self.size = size

    def flush(self) -> None:
        """There is no disk to flush to."""
