"""From a model to its section: mesh it or read its mesh, split it, and check that the two agree."""

from collections.abc import Callable, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

import meshes
from fem.arrays import Bools, Ints
from fem.errors import InputError
from fem.mechanics.plate_lines import marked_shapes, plate_lines, table_at_wall
from fem.mechanics.section import Description, Section
from fem.mechanics.structure import structure_cells
from fem.mechanics.water_table import WaterTable
from fem.model import Model
from fem.model.member_checks import plate_marks
from fem.model.plan import complete, plan
from fem.model.units import to_si
from meshes.mesh import Mesh, MeshError
from meshes.plates import split_with_plates

# With pore pressures and quadrilaterals, the matrix then stays within the entries that SuperLU can count.
MOST_UNKNOWNS = 1_500_000


def build_section(model: Model, zones: Sequence[Bools] = ()) -> Section:
    """Mesh a model. Any fault in its geometry is an InputError.

    Args:
        zones: the cells to halve: of the model's own mesh, then of the mesh that this gives, and so on.
    """
    model = model.expanded()
    try:
        whole, table = _read(model) if model.mesh.file else _generate(model)
        _refuse_size(2 * len(whole.points), f"mesh.file {model.mesh.file}")
        for zone in zones:
            whole = meshes.halve(whole, zone, periodic="periodic" in model.supports.values())
        cell_region = _cell_regions(model, whole)
        mesh = _split(model, whole)
    except MeshError as error:
        raise InputError(str(error)) from error
    return Section(Description.of(model), mesh, cell_region, _periodic_ties(model, mesh), table)


def _split(model: Model, whole: Mesh) -> Mesh:
    return split_with_plates(whole, _cuts(model), plate_lines(model), plate_marks(model))


def _cuts(model: Model) -> dict[str, meshes.Between | meshes.Along]:
    return {
        name: meshes.Between(joint.between[0], joint.between[1:])
        if joint.between
        else meshes.Along(joint.along or "")
        for name, joint in model.joints.items()
    }


def _generate(model: Model) -> tuple[Mesh, WaterTable | None]:
    polygons = {name: region.polygon or () for name, region in model.regions.items()}
    shapes, edges = marked_shapes(model, polygons)
    size = model.mesh.size or 0.0
    refine = [(each.on or each.inside or (), each.size) for each in model.mesh.refine]
    nodes = meshes.estimate_nodes(polygons, size, edges=edges, refine=refine)
    _refuse_size(2 * nodes, f"mesh.size = {size:g} m" + (" with mesh.refine" if refine else ""))
    corners = np.concatenate(list(polygons.values()))
    x = corners[:, 0]
    # The mesh must follow the table, which depends on the structure. The coarsest mesh shows that.
    table = _water_table(
        model, lambda: meshes.mesh_polygons(polygons, float(np.ptp(corners, axis=0).max()), edges=edges)
    )
    tables = [table.at(each) for each in (complete(model), *plan(model))] if table else []
    mesh = meshes.mesh_polygons(
        shapes,
        size,
        edges=edges,
        refine=refine,
        cuts=[each.line(x.min(), x.max()) for each in dict.fromkeys(tables)],
        periodic="periodic" in model.supports.values(),
        quadrilaterals=model.wants_quadrilaterals,
    )
    return mesh, table


def _read(model: Model) -> tuple[Mesh, WaterTable | None]:
    mesh = meshes.name_edges(
        meshes.read_mesh(model.mesh.file or "", to_si(f"1 {model.mesh.unit}", "m")), model.edges
    )
    for name in model.regions:
        if name not in mesh.regions:
            raise InputError(
                f"regions.{name}: the mesh has no such group; its groups are {', '.join(mesh.regions)}"
            )
    return mesh, _water_table(model, lambda: mesh)


def _water_table(model: Model, meshed: Callable[[], Mesh]) -> WaterTable | None:
    water = model.water
    if water is None or water.level is None:
        return None
    held_back = [
        each for each in (complete(model), *plan(model)) if each.residual_level not in (None, each.level)
    ]
    if model.structure is None or not held_back:
        return WaterTable(water.level, water.level)
    if model.structure.region is None:
        wall = table_at_wall(_split(model, meshed()), model.structure.plate or "", held_back)
        return wall.at(complete(model))
    outline = _structure_outline(model, model.structure.region, meshed())
    first = WaterTable(water.level, water.level).at(held_back[0])
    return WaterTable.across(outline, first.level, first.residual_level).at(complete(model))


def _structure_outline(model: Model, region: str, whole: Mesh) -> BaseGeometry:
    """The structure as it is first built, so that what is added later cannot change the water before."""
    mesh = _split(model, whole)
    built = next((each for each in plan(model) if region in each.regions), complete(model))
    active = np.zeros(len(mesh.cells), dtype=bool)
    for name in built.regions:
        active[mesh.regions[name]] = True
    names = (region, *(model.structure.includes if model.structure else ()))
    named = active & np.isin(np.arange(len(mesh.cells)), np.concatenate([mesh.regions[n] for n in names]))
    supported = [cell for edge in model.supports if edge in mesh.edges for cell in mesh.edges[edge][:, 0]]
    cells = mesh.cells[structure_cells(mesh, active, named, np.array(supported, dtype=int))]
    corners = np.where(cells[:, 8:] >= 0, cells[:, :4], cells[:, [0, 1, 2, 2]])
    return shapely.union_all(shapely.polygons(mesh.points[corners]))


def _refuse_size(unknowns: float, cause: str) -> None:
    if unknowns > MOST_UNKNOWNS:
        raise InputError(
            f"{cause} gives about {unknowns:.2g} unknowns, and the limit is {MOST_UNKNOWNS:,}. "
            "Use a larger size, and refine only where it matters."
        )


def _cell_regions(model: Model, mesh: Mesh) -> Ints:
    names = list(model.regions)
    region = np.full(len(mesh.cells), -1)
    for number, name in enumerate(names):
        if (taken := region[mesh.regions[name]].max()) >= 0:
            raise InputError(f"regions.{name} and regions.{names[taken]} overlap: their groups share cells")
        region[mesh.regions[name]] = number
    if (region < 0).any():
        x, y = mesh.points[mesh.cells[np.argmin(region), :3]].mean(axis=0)
        unused = [name for name, cells in mesh.regions.items() if (region[cells] < 0).any()]
        raise InputError(
            f"regions: {(region < 0).sum()} cells of the mesh, one at ({x:g}, {y:g}), have no material. "
            f"Add a region for one of the groups that hold them: {', '.join(unused)}"
        )
    return region


def _periodic_ties(model: Model, mesh: Mesh) -> Ints:
    """Match the sides face by face, so that each copy of a split node finds its own partner."""
    if "periodic" not in model.supports.values():
        return np.zeros((0, 2), dtype=np.int64)
    if not {"left", "right"} <= set(mesh.edges):
        raise InputError("supports: periodic sides need a vertical edge at both ends of the section")
    height = mesh.points[:, 1]
    left, right = (mesh.face_nodes(mesh.edges[name]) for name in ("left", "right"))
    left, right = (nodes[np.argsort(height[nodes[:, 2]])] for nodes in (left, right[:, [1, 0, 2]]))
    if left.shape != right.shape or np.abs(height[left] - height[right]).max() > 1e-6 * np.ptp(height):
        raise InputError("supports: periodic sides need nodes at the same heights on `left` and `right`")
    ties = np.column_stack([left.ravel(), right.ravel()])
    plate_node = np.full(len(height), -1)
    for strips in mesh.plates.values():
        plate_node[mesh.origin[strips.nodes]] = strips.nodes
    ends = plate_node[mesh.origin[ties]]
    return np.vstack([ties, ends[(ends >= 0).all(axis=1)]])
