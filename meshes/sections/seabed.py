"""One wavelength of a level, layered seabed, with its surface at y = 0."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from meshes.sections.overlay import Corners, DrawingError

_CELLS_PER_WAVELENGTH = 48
_MOST_CELLS_ALONG = 250
_CELLS_PER_BOUNDARY_LAYER = 6
_STRIP_GROWTH = 0.2
_THINNEST = 2e-6  # of the wavelength; the mesher merges points that are much closer


@dataclass(frozen=True)
class SeabedSection:
    """Regions `layer-N` from the top down, and the edges and cell sizes that resolve them."""

    regions: Mapping[str, Corners]
    edges: Mapping[str, Corners]
    size: float
    refine: Mapping[str, float]


def draw_seabed(
    wavelength: float,
    thicknesses: Sequence[float],
    boundary_layers: Sequence[float],
    size: float | None = None,
) -> SeabedSection:
    """Lay out the bed so that the pore pressure is resolved at each face of each layer but the base.

    Where a boundary layer is too thin for cells of even shape, as in clay, level lines cut it into strips:
    along the bed the pressure varies only with the wave. A given `size` scales the finer cells with it.

    Args:
        boundary_layers: sqrt(c_v / omega) of each layer; infinite where no water flows.
    """
    if wavelength < 10 * _THINNEST * sum(thicknesses):
        raise DrawingError("wave.period", f"gives a wave of only {wavelength:.2g} m, too short for this bed")
    finest = wavelength / _MOST_CELLS_ALONG
    chosen = max(finest, min(wavelength / _CELLS_PER_WAVELENGTH, sum(thicknesses) / 4))
    size = size or chosen
    regions: dict[str, Corners] = {}
    edges: dict[str, Corners] = {}
    refine: dict[str, float] = {}
    levels = pairwise(accumulate((-thickness for thickness in thicknesses), initial=0.0))
    for number, ((top, bottom), skin) in enumerate(zip(levels, boundary_layers, strict=True), 1):
        if top - bottom < 10 * _THINNEST * wavelength:
            least = 10 * _THINNEST * wavelength
            raise DrawingError(
                f"layers.{number - 1}.thickness", f"should be at least {least:.2g} m for this wave"
            )
        faces = {"top" if number == 1 else f"interface-{number - 1}": (top, -1)}
        if number < len(thicknesses):
            faces[f"interface-{number}"] = (bottom, 1)
            edges[f"interface-{number}"] = ((0.0, bottom), (wavelength, bottom))
        wanted = skin / _CELLS_PER_BOUNDARY_LAYER
        fine = max(wanted * size / chosen, _THINNEST * wavelength)
        lines = []
        if wanted >= finest:
            refine |= {name: min(fine, refine.get(name, size / 2)) for name in faces}
        else:
            depths = _strip_depths(fine, size, (top - bottom) / len(faces))
            lines = sorted(level + inward * depth for level, inward in faces.values() for depth in depths)
        edges |= {f"strip-{number}-{count}": ((0.0, y), (wavelength, y)) for count, y in enumerate(lines, 1)}
        # The lines end on corners, or the mesher would take the nearest ones for the face, typed roughly.
        side = [bottom, *lines, top]
        regions[f"layer-{number}"] = (*((wavelength, y) for y in side), *((0.0, y) for y in reversed(side)))
    return SeabedSection(regions, edges, size, refine)


def _strip_depths(first: float, last: float, room: float) -> list[float]:
    """Depths of lines between strips that thicken from `first` toward `last`, and stop short of `room`."""
    depths = []
    depth = 0.0
    thickness = first
    while thickness < 0.7 * last and depth + 1.5 * thickness < room:
        depth += thickness
        depths.append(depth)
        thickness = first + _STRIP_GROWTH * depth
    return depths
