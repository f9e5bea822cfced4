"""What a mesh file lists, in a form that is the same for every format."""

import codecs
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from meshes.mesh import Floats, Ints, MeshError

LARGEST_FILE = 500_000_000  # bytes, also after unpacking; a million nodes take about a fifth of it


@dataclass
class Listing:
    """Nodes, cells and groups as the file gives them. Nodes are counted from 0, in the order of `points`.

    Attributes:
        points: (nodes, 3) coordinates.
        blocks: (cells, 3, 4, 6, 8 or 9) nodes in VTK order. Cells are counted through all the blocks.
        regions: parts of each group of cells.
        lines: (lines, 2) end nodes of parts of each group of lines.
        node_sets: groups of nodes, which may trace edges.
        warnings, notes: as in `Mesh`.
        accounted_for: nodes in no cell of which a warning has told.
        has_no_end_mark: the file could have been cut among its cells without its reader seeing it.
    """

    points: Floats
    blocks: list[Ints] = field(default_factory=list)
    regions: defaultdict[str, list[Ints]] = field(default_factory=lambda: defaultdict(list))
    lines: defaultdict[str, list[Ints]] = field(default_factory=lambda: defaultdict(list))
    node_sets: dict[str, Ints] = field(default_factory=dict)
    cell_count: int = 0
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    accounted_for: list[int] = field(default_factory=list)
    has_no_end_mark: bool = False

    def add_cells(self, block: Ints) -> Ints:
        """List a block of cells of one kind, and give their numbers."""
        self.blocks.append(block)
        self.cell_count += len(block)
        return np.arange(self.cell_count - len(block), self.cell_count)


def unusable_cell(kind: str, is_solid: bool, point: Floats) -> MeshError:
    """The error for a cell that a plane section cannot hold."""
    at = ", ".join(f"{value:.10g}" for value in point)
    return MeshError(
        f"there is {'a 3D' if is_solid else 'an unsupported'} cell ({kind}) at ({at}); "
        "a section takes plane triangles of 3 or 6 nodes and quadrilaterals of 4, 8 or 9"
    )


def damaged(cause: object) -> MeshError:
    """The error for a file that breaks the rules of its format."""
    return MeshError(f"the file is damaged or cut short ({str(cause)[:200]}); export it again")


def file_bytes(path: Path, allowance: int = LARGEST_FILE) -> bytes:
    """The content of an ordinary file, without a byte-order mark."""
    try:
        if not path.is_file():
            raise MeshError("there is no such file")
        if path.stat().st_size > allowance:
            raise MeshError(f"the mesh is larger than the limit of {LARGEST_FILE // 10**6} MB")
        return path.read_bytes().removeprefix(codecs.BOM_UTF8)
    except OSError as error:
        raise MeshError(f"the file cannot be read: {error.strerror}") from error


def decoded(text: bytes) -> str:
    """Text in UTF-8, or else as Japanese, Chinese or western Windows saves it.

    Each of those decodes much of the others' text too, so its usual bytes must be there.
    """
    signs = {"utf-8": b"", "gb2312": b"", "cp932": rb"[\x81-\x9f]", "gbk": rb"([\x81-\xfe][\x80-\xfe]){2}"}
    for encoding, sign in signs.items():
        try:
            if re.search(sign, text):
                return text.decode(encoding)
        except UnicodeDecodeError:
            continue
    return text.decode("latin-1")


def whole_numbers(values: Floats) -> Ints:
    """Counts and labels, which were read as floats."""
    if not ((np.abs(values) < 2**53) & (values == np.round(values))).all():
        raise ValueError("a count or label is not a whole number")
    return values.astype(np.int64)
