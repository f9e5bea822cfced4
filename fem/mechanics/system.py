"""The section as it stands in one stage, and its matrices on nodal vectors."""

from functools import cached_property, reduce
from operator import add

import numpy as np

from fem.arrays import Bools, Floats, Ints, Sparse
from fem.mechanics.elements.faces import FacePoints
from fem.mechanics.elements.operators import diagonal, integral
from fem.mechanics.lining import Lining
from fem.mechanics.parts.anchor import AnchorPart
from fem.mechanics.parts.part import Part
from fem.mechanics.parts.plate import PlatePart
from fem.mechanics.parts.soil import Soil
from fem.mechanics.section import Section
from fem.mechanics.structure import structure_among
from fem.mechanics.unknowns import Restraints, Unknowns
from fem.mechanics.wall import wall_among
from fem.mechanics.water import StageWater
from fem.model.plan import Configuration


class System:
    """What stands in one stage. It never changes: to build or dig, `carry` the state onto another.

    Two systems are equal when they have the same section, configuration, moduli and mass. They share factors.

    Args:
        shear_modulus: (cells,) the moduli of the matrices, Pa. Left out, the stated ones.
        load_mass: (slots,) the mass that loads bring, kg/m.

    Attributes:
        active: (cells,) true for those in place.
        exposed: (cells, 4) true for their faces that touch no other.
        free_faces: (faces, 2) those of them that have no support, and that no plate covers.
        lining: how the plates in place meet the cells.
        structure, wall: the shape of `[structure]`, if it is in place: as a region, or else as a plate.
        joined: (joint faces,) true where both sides are in place.
        parts: all that resists movement, the soil first.
        joint_lengths: (joint points,) the length that each stands for, m; zero while a side is absent.
        joint_springs: (2, joint points) their shear and normal stiffness, N/m for each metre.
    """

    def __init__(
        self,
        section: Section,
        configuration: Configuration,
        shear_modulus: Floats | None = None,
        load_mass: Floats | None = None,
    ) -> None:
        self.section = section
        self.layout = section.layout
        self.configuration = configuration
        self.active = section.cells_in(*configuration.regions)
        self.exposed = section.outline(self.active)
        members = configuration.members
        self.lining = Lining(section, self.active, members)
        self.joined = section.joints.joined(self.active, self.lining.in_place)
        self.wall = wall_among(section, self.active, self.lining)
        free = self.exposed & ~self.lining.covered
        free[tuple(section.supported(*section.supports.values()).T)] = False
        self.free_faces: Ints = np.argwhere(free)
        self.structure = structure_among(section, self.active)
        table = section.table and section.table.at(configuration)
        self.water = StageWater(section, self.active, self.free_faces, self.structure, table, self.lining)
        self.soil = Soil(section, self.active, self.water, shear_modulus)
        self.parts: tuple[Part, ...] = (
            self.soil,
            *(PlatePart(section, name) for name in section.plates.names if name in members),
            *(
                AnchorPart(section, name, self.active, members)
                for name in section.description.anchors
                if name in members
            ),
        )
        self.joint_lengths = section.joints.lengths(self.joined)
        self.joint_springs = (section.joint_stiffness[section.joints.joint] * self.joint_lengths[:, None]).T
        self.load_mass = np.zeros(self.layout.size) if load_mass is None else load_mass
        self._identity = (section, configuration, self.soil.shear_modulus.tobytes(), self.load_mass.tobytes())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, System) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def with_moduli(self, shear_modulus: Floats) -> "System":
        """The same system with other (cells,) shear moduli in its matrices."""
        if np.array_equal(shear_modulus, self.soil.shear_modulus):
            return self
        return System(self.section, self.configuration, shear_modulus, self.load_mass)

    def with_load_mass(self, mass: Floats) -> "System":
        """The same system with another (slots,) mass of its loads."""
        if np.array_equal(mass, self.load_mass):
            return self
        return System(self.section, self.configuration, self.soil.shear_modulus, mass)

    def unknowns(self, restraints: Restraints, drained: Bools) -> Unknowns:
        """The unknowns under these restraints, with the (slots,) `drained` pore pressures prescribed."""
        free = self.water.wet & ~self.lining.pooled(drained)
        return Unknowns(self.section, self.active, restraints, free | self.moving_slots, self.lining)

    @cached_property
    def moving_slots(self) -> Bools:
        """(slots,) true for the displacements and rotations of the parts in place."""
        return np.asarray(np.logical_or.reduce([part.slots() for part in self.parts]))

    @cached_property
    def stiffness(self) -> Sparse:
        """K: the elastic stiffness of the parts, and of the joints while they stick."""
        joints = self.section.joints
        shear, normal = self.joint_springs
        parts = reduce(add, (part.stiffness() for part in self.parts))
        return parts + integral(joints.slip, shear) + integral(joints.opening, normal)

    @cached_property
    def undrained_stiffness(self) -> Sparse:
        """[[K, -Q], [-Q^T, -S]]: equilibrium, and the water balance without flow. It is symmetric."""
        return self.stiffness - self.water.coupling - self.water.coupling.T - self.water.storage

    @cached_property
    def mass(self) -> Sparse:
        """M: the mass of the parts and of the loads, and the added mass of open water."""
        return (
            reduce(add, (part.mass() for part in self.parts))
            + self.water.added_mass
            + diagonal(self.load_mass)
        )

    def loss(self) -> Sparse:
        """The parts' stiffness times their damping ratios. Joints have none, so it cannot resist sliding."""
        return reduce(add, (part.loss() for part in self.parts))

    def dashpots(self, *kinds: str) -> Sparse:
        """Lysmer and Kuhlemeyer's (1969) dashpots, sqrt(density modulus) a metre, on these kinds of support.

        Saturated soil has its undrained modulus.
        """
        section = self.section
        soil = self.soil
        faces = section.supported(*kinds)
        faces = faces[self.active[faces[:, 0]]]
        points = FacePoints(self.layout, faces)
        cell = faces[points.face, 0]
        water = section.by_cell(lambda m: 1 / section.pore_water(m).storage if m.is_porous else 0)
        constrained = soil.lame + 2 * soil.shear_modulus + water * self.water.saturated
        along = np.sqrt(soil.density * soil.shear_modulus)[cell]
        across = np.sqrt(soil.density * constrained)[cell]
        tangents = points.normals[:, ::-1] * [-1, 1]
        return points.directional_matrix(points.normals, across) + points.directional_matrix(tangents, along)
