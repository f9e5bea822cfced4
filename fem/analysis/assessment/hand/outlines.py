"""The section's materials as polygons, which an imported mesh does not bring with it."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem.arrays import Bools
from fem.mechanics.section import Section


def material_outlines(section: Section, cells: Bools) -> dict[str, BaseGeometry]:
    """The shape that the chosen cells of each material fill, with curved sides taken as chords."""
    mesh = section.mesh
    names = section.material_names
    corners = np.where(mesh.is_quadrilateral[:, None], mesh.cells[:, :4], mesh.cells[:, [0, 1, 2, 0]])
    outlines = {}
    for number in np.unique(section.cell_material[cells]):
        pieces = shapely.polygons(mesh.points[corners[cells & (section.cell_material == number)]])
        outlines[names[number]] = shapely.coverage_union_all(pieces).simplify(1e-9 * section.extent)
    return outlines
