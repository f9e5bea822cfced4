"""Read a DXF file into bare lines, in metres, each with its layer."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import DXFError

from meshes.cad.curves import HATCHES, lines_of
from meshes.mesh import Floats, MeshError

MOST_POINTS = 200_000
_MOST_ENTITIES = 1_000_000
_DEEPEST_BLOCK = 30
# By the code of $INSUNITS in the header.
_UNITS = {
    1: ("inches", 0.0254),
    2: ("feet", 0.3048),
    4: ("millimetres", 0.001),
    5: ("centimetres", 0.01),
    6: ("metres", 1.0),
    7: ("kilometres", 1000.0),
    10: ("yards", 0.9144),
    14: ("decimetres", 0.1),
    21: ("US survey feet", 1200 / 3937),
}
_LETTERING = ("TEXT", "MTEXT", "ATTRIB", "ATTDEF", "DIMENSION", "LEADER", "MLEADER", "MULTILEADER", "POINT")


@dataclass(frozen=True)
class Stroke:
    """One side or curve.

    Attributes:
        hatch: the number of the hatch that it bounds, from 1; or 0 for a line that is drawn.
        points: (points, 2) m. There are more than two only on a curve.
    """

    layer: str
    hatch: int
    points: Floats


@dataclass(frozen=True)
class Sheet:
    """The lines of a drawing's model space, and notes on what was left out of them."""

    strokes: tuple[Stroke, ...]
    metres_in_unit: float
    notes: tuple[str, ...]


def read_sheet(path: str | Path, gap: float, unit: float | None = None, ignore: Sequence[str] = ()) -> Sheet:
    """Read the lines, polylines, curves and hatches of a DXF file, with those in its blocks.

    Args:
        path: of the file.
        gap: the distance within which lines count as meeting, m. Chords stray from curves by half of it.
        unit: metres in the drawing's unit. Left out, the header gives it.
        ignore: layers to leave out, in any case; `*` stands for any text.

    Raises:
        MeshError: for a file that cannot be read whole, or that has no unit.
    """
    try:
        # Not ezdxf's recovering reader, which takes a file that was cut short for a whole one.
        document = readfile(path)
        scale, notes = _scale(document.header.get("$INSUNITS", 0), unit)
        reader = _Reader(document, scale, gap, ignore)
        strokes = tuple(reader.strokes())
    except MeshError:
        raise
    except (OSError, DXFError, ArithmeticError, LookupError, ValueError, StopIteration) as error:
        if isinstance(error, OSError) and error.strerror:
            raise MeshError(f"cannot be read: {error.strerror}") from None
        raise MeshError(f"is not a whole DXF file ({error}); save it again from CAD, as DXF") from None
    return Sheet(strokes, scale, (*notes, *reader.notes()))


def _scale(code: int, unit: float | None) -> tuple[float, list[str]]:
    if code not in _UNITS:
        if unit is None:
            raise MeshError('its header states no unit of length; give the unit, such as "mm"')
        return unit, []
    name, own = _UNITS[code]
    if unit is None or np.isclose(unit, own):
        return own, []
    return unit, [f"its header says {name}, but it is read in units of {unit:g} m, as stated"]


class _Reader:
    """Walks the model space, and counts what it passes by."""

    def __init__(self, document: Any, scale: float, gap: float, ignore: Sequence[str]) -> None:
        self._document = document
        self._scale = scale
        self._sag = gap / 2 / scale
        self._ignore = ignore
        self._layers = {layer.dxf.name.casefold(): layer for layer in document.layers}
        self._used_patterns: set[str] = set()
        self._count = 0
        self._hidden: set[str] = set()
        self._unread: Counter[tuple[str, str]] = Counter()

    def strokes(self) -> Iterator[Stroke]:
        points = 0
        for number, (entity, layer) in enumerate(self._entities(self._document.modelspace(), "0", 0), 1):
            if entity.dxftype() in _LETTERING or self._is_left_out(layer):
                continue
            lines = [line for line in lines_of(entity, self._sag) if len(line) > 1]
            if not lines:
                self._unread[entity.dxftype(), layer] += 1
            for line in lines:
                points += len(line)
                if points > MOST_POINTS:
                    raise MeshError(f"has over {MOST_POINTS:,} points; ignore layers, or allow a wider gap")
                if not np.isfinite(line).all():
                    raise MeshError(f"layer {layer!r} has a point that is not a number")
                yield Stroke(layer, number if entity.dxftype() in HATCHES else 0, line * self._scale)

    def notes(self) -> Iterator[str]:
        for layer in sorted(self._hidden):
            yield f"layer {layer!r} is frozen or turned off, and is left out"
        for (kind, layer), count in self._unread.items():
            yield f"{count} {kind} on layer {layer!r} cannot be read as lines, and is left out"
        for pattern in self._ignore:
            if pattern not in self._used_patterns:
                yield f"no layer {pattern!r} has lines to ignore"

    def _entities(self, entities: Iterable[Any], outer_layer: str, depth: int) -> Iterator[tuple[Any, str]]:
        """Each with its layer. In a block, what is on layer 0 takes the layer on which the block is put."""
        if depth > _DEEPEST_BLOCK:
            raise MeshError(f"a block on layer {outer_layer!r} holds itself")
        for entity in entities:
            self._count += entity.mcount if entity.dxftype() == "INSERT" else 1
            if self._count > _MOST_ENTITIES:
                raise MeshError(f"has over {_MOST_ENTITIES:,} entities; save the section alone")
            name = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
            name = outer_layer if name == "0" else name
            entry = self._layers.get(name.casefold())
            layer = entry.dxf.name if entry else name
            if entity.dxftype() != "INSERT":
                yield entity, layer
            elif entry and entry.is_frozen():
                self._hidden.add(layer)
            elif (block := entity.block()) is None or block.block.is_xref:
                if not self._is_left_out(layer):
                    self._unread["external reference", layer] += 1
            else:
                for placed in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    inner = placed.virtual_entities(skipped_entity_callback=self._skip)
                    yield from self._entities(inner, layer, depth + 1)

    def _skip(self, entity: Any, _reason: str) -> None:
        if entity.dxftype() not in _LETTERING and not self._is_left_out(entity.dxf.layer):
            self._unread[entity.dxftype(), entity.dxf.layer] += 1

    def _is_left_out(self, layer: str) -> bool:
        patterns = {each for each in self._ignore if fnmatchcase(layer.casefold(), each.casefold())}
        self._used_patterns |= patterns
        entry = self._layers.get(layer.casefold())
        if not patterns and entry and (entry.is_frozen() or entry.is_off()):
            self._hidden.add(layer)
        return bool(patterns) or layer in self._hidden
