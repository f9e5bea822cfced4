"""A model on its mesh: all that holds through every stage."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pymetis
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fem.arrays import Bools, Floats, Ints
from fem.constants import GRAVITY, WATER_DENSITY
from fem.errors import InputError
from fem.mechanics.elements.cells import CellPoints
from fem.mechanics.elements.joints import JointPoints
from fem.mechanics.elements.layout import Sparse, operator
from fem.mechanics.structure import StructureShape
from fem.mechanics.water_table import WaterTable
from fem.model import Material, Model
from materials.goodman import JointStrength
from materials.pore_water import PoreWater
from meshes.mesh import Mesh

# Springs this many times stiffer than the softer neighbouring cell leave the answer unchanged.
_JOINT_STIFFNESS_RATIO = 1000


class Section:
    """The mesh of an expanded model, split along its joints, with each cell's region and material.

    Args:
        cell_region: (cells,) places in `model.regions`.
        ties: (pairs, 2) nodes that move as one, across periodic sides.
    """

    def __init__(
        self, model: Model, mesh: Mesh, cell_region: Ints, ties: Ints, table: WaterTable | None
    ) -> None:
        self.model, self.mesh, self.cell_region, self.ties, self.table = model, mesh, cell_region, ties, table
        self.region_names = list(model.regions)
        self.materials = list(model.materials.values())
        names = list(model.materials)
        self.cell_material = np.array([names.index(r.material) for r in model.regions.values()])[cell_region]
        self.joint_names, self.joint_specs = list(model.joints), list(model.joints.values())
        self.joints = JointPoints(mesh, [mesh.seams[name] for name in self.joint_names])
        self.stress_points = CellPoints.for_stress(mesh)
        self.field_points = CellPoints.for_fields(mesh)
        self.centroids: Floats = self.stress_points.cell_mean @ self.stress_points.positions
        self.areas: Floats = np.bincount(self.stress_points.cell, self.stress_points.weights).astype(float)
        self.neighbours = mesh.neighbours()
        self.extent = float(np.hypot(*np.ptp(mesh.points, axis=0)))
        self.water_density = model.water.density if model.water else WATER_DENSITY
        self.structure = self.structure_among(np.ones(len(mesh.cells), dtype=bool))

    def structure_among(self, active: Bools) -> StructureShape | None:
        """The structure as it stands among these cells; None until its region is in place."""
        named = self.model.structure
        if named is None or not active[self.cells_in(named.region)].all():
            return None
        return StructureShape(self, named.region, active)

    def by_cell(self, read: Callable[[Material], float]) -> Floats:
        """(cells,) a property of each cell's material."""
        return np.take([float(read(material)) for material in self.materials], self.cell_material)

    def cells_in(self, *regions: str) -> Bools:
        """(cells,) true in the named regions."""
        return np.isin(self.cell_region, [self.region_names.index(name) for name in regions])

    def nodes_of(self, cells: Bools) -> Bools:
        """(nodes,) true at the nodes of the chosen cells."""
        return np.asarray(self.incidence.T @ cells.astype(float) > 0)

    def edge(self, name: str, key: str) -> Ints:
        """The faces of an edge, which the model names under `key`."""
        if name not in self.mesh.edges:
            raise InputError(
                f"{key}: the section has no edge {name!r}; its edges are {', '.join(self.mesh.edges)}"
            )
        return self.mesh.edges[name]

    def supported(self, *kinds: str) -> Ints:
        """The faces that have one of these kinds of support."""
        names = [name for name, kind in self.model.supports.items() if kind in kinds]
        return np.concatenate([np.zeros((0, 2), dtype=np.int64), *(self.edge(n, "supports") for n in names)])

    def pore_water(self, material: Material) -> PoreWater:
        """The water in a porous material."""
        if material.porosity is None or material.permeability is None:
            raise ValueError("the material is not porous")
        return PoreWater(
            material.porosity, material.permeability, material.fluid_bulk_modulus, self.water_density, GRAVITY
        )

    def joint_strength(self, points: Ints) -> JointStrength:
        """The strength of the given joint points."""
        rows = [
            (spec.static_coefficient, spec.residual_coefficient, spec.cohesion, spec.cohesion_after_slip)
            for spec in self.joint_specs
        ]
        return JointStrength(*np.array(rows, dtype=float).reshape(-1, 4)[self.joints.joint[points]].T.copy())

    @cached_property
    def joint_stiffness(self) -> Floats:
        """(joints, 2) shear and normal stiffness in Pa/m, as stated or as chosen."""
        joints, rigidity = self.joints, self.by_cell(lambda material: material.rigidity)
        softer = np.minimum(rigidity[joints.faces_a[:, 0]], rigidity[joints.faces_b[:, 0]])
        lengths = joints.samples.weights.reshape(-1, 3).sum(axis=1)
        rows = []
        for number, spec in enumerate(self.joint_specs):
            own = joints.face_joint == number
            default = float(f"{_JOINT_STIFFNESS_RATIO * softer[own].max() / lengths[own].mean():.0e}")
            rows.append((spec.shear_stiffness or default, spec.normal_stiffness or default))
        return np.array(rows).reshape(-1, 2)

    @cached_property
    def incidence(self) -> Sparse:
        """(cells, nodes) one where a node belongs to a cell."""
        cells = self.mesh.cells
        return operator((cells >= 0).astype(float), np.maximum(cells, 0), len(self.mesh.points))

    def merged(self, pairs: Ints) -> Ints:
        """(nodes,) a label that is the same for nodes that a chain of (n, 2) pairs links."""
        links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(self.mesh.points),) * 2)
        return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)

    @cached_property
    def sites(self) -> Ints:
        """(nodes,) a label shared by the copies of a split node, and by nodes that are tied."""
        origin = self.mesh.origin
        return self.merged(np.vstack([self.ties, np.column_stack([origin, np.arange(len(origin))])]))

    @cached_property
    def node_rank(self) -> Ints:
        """(nodes,) the order of elimination that keeps the factor sparse, by nested dissection."""
        members = self.incidence @ operator(np.ones(1), self.sites[:, None], int(self.sites.max()) + 1)
        graph = (members.T @ members).tocsr()
        graph.setdiag(0)
        graph.eliminate_zeros()
        _, rank = pymetis.nested_dissection(pymetis.CSRAdjacency(graph.indptr, graph.indices))
        return np.asarray(rank, dtype=np.int64)[self.sites]
