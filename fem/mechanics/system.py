"""The section as it stands in one stage, and its matrices on nodal vectors."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import TypeVar, cast

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints
from fem.mechanics.elements.faces import FacePoints
from fem.mechanics.elements.layout import Sparse, integral, pressures
from fem.mechanics.section import Section
from fem.mechanics.unknowns import Restraints, Unknowns
from fem.mechanics.water import Water
from materials import elastic
from materials.mohr_coulomb import MohrCoulomb

Kept = TypeVar("Kept")

_SUPPORTS = ("fixed", "roller", "periodic", "absorbing", "free-field")
_UNBREAKABLE = 1e30
_MOST_KEPT = 20


class System:
    """The cells that are in place, with their moduli and water.

    Args:
        active: (cells,) true for the cells in place.
        stresses: states of stress at the stress points. A modulus that grows with stress takes its largest
            value among them; with none, it keeps its reference value.
    """

    def __init__(self, section: Section, active: Bools, *stresses: Floats) -> None:
        self.section, self.active = section, active
        across = section.neighbours
        self.exposed: Bools = active[:, None] & ((across == -1) | ((across >= 0) & ~active[across]))
        free = self.exposed.copy()
        free[tuple(section.supported(*_SUPPORTS).T)] = False
        self.free_faces: Ints = np.argwhere(free)
        self.structure = section.structure_among(active)
        self.water = Water(section, active, self.free_faces, self.structure)
        self.shear_modulus = section.by_cell(lambda material: material.rigidity)
        if stresses:
            self.shear_modulus = np.max([self._confined_modulus(stress) for stress in stresses], axis=0)
        self.lame = elastic.lame_modulus(
            self.shear_modulus, section.by_cell(lambda material: material.poisson)
        )
        wet, dry = section.by_cell(lambda m: m.wet_density), section.by_cell(lambda m: m.bulk_density)
        self.density: Floats = np.where(self.water.submerged, wet, dry) * active
        self.joint_lengths = section.joints.lengths(section.joints.joined(active))
        self.joint_springs = (section.joint_stiffness[section.joints.joint] * self.joint_lengths[:, None]).T
        self._kept: dict[Hashable, object] = {}

    def remember(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        """Keep a costly thing, such as a factor, for other stages and runs on this system."""
        kept = self._kept.pop(key) if key in self._kept else make()
        self._kept[key] = kept
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return cast(Kept, kept)

    def forget(self) -> None:
        """Free what `remember` has kept."""
        self._kept.clear()

    @property
    def follows_stress(self) -> bool:
        """Whether any modulus depends on the confining stress."""
        return bool(self.section.by_cell(lambda material: material.stiffness_exponent)[self.active].any())

    def secant_modulus(self, points: Ints, first: Floats, last: Floats) -> Floats:
        """The shear modulus that gives the true strain at these points, from one stress to another."""
        section = self.section
        cell = section.stress_points.cell[points]
        reference = section.by_cell(lambda material: material.reference_pressure)[cell]
        water = self.water.sealed_stress[points, 0]
        ends = ((water - stress[:, :3].mean(axis=1)) / reference for stress in (first, last))
        exponent = section.by_cell(lambda material: material.stiffness_exponent)[cell]
        rigidity = section.by_cell(lambda material: material.rigidity)[cell]
        return np.asarray(rigidity * elastic.secant_stiffening(next(ends), next(ends), exponent))

    def _confined_modulus(self, stress: Floats) -> Floats:
        section = self.section
        return elastic.confined_modulus(
            section.by_cell(lambda material: material.rigidity),
            section.stress_points.cell_mean @ (stress - self.water.sealed_stress),
            section.by_cell(lambda material: material.reference_pressure),
            section.by_cell(lambda material: material.stiffness_exponent),
        )

    def unknowns(self, holds: Restraints, drained: Bools) -> Unknowns:
        """The unknowns with these supports, and with the `drained` pore pressures prescribed."""
        sites = self.section.sites
        held = np.bincount(sites, pressures(drained))[sites] > 0
        free = self.water.wet.copy()
        pressures(free)[held] = False
        key = ("unknowns", tuple(holds.items()), free.tobytes())
        return self.remember(key, lambda: Unknowns(self.section, self.active, holds, free))

    def soil_stiffness(self, scale: Floats | float = 1.0) -> Sparse:
        """The elastic stiffness of the cells, each multiplied by its `scale`."""
        points = self.section.stress_points
        weights = points.weights * (self.active * scale)[points.cell]
        tangent = elastic.tangent(self.shear_modulus[points.cell], self.lame[points.cell])[
            :, elastic.IN_PLANE
        ]
        count = len(weights)
        blocks = sparse.bsr_array(
            (tangent * weights[:, None, None], np.arange(count), np.arange(count + 1))
        ).tocsr()
        blocks.eliminate_zeros()
        return points.strain.T.tocsr() @ (blocks @ points.strain)

    @cached_property
    def stiffness(self) -> Sparse:
        """The stiffness of the cells and the stuck joints."""
        joints, (shear, normal) = self.section.joints, self.joint_springs
        return self.soil_stiffness() + integral(joints.slip, shear) + integral(joints.opening, normal)

    @cached_property
    def undrained_stiffness(self) -> Sparse:
        """[[K, -Q], [-Q^T, -S]]: equilibrium, and the water balance without flow. It is symmetric."""
        return self.stiffness - self.water.coupling - self.water.coupling.T - self.water.storage

    @cached_property
    def mass(self) -> Sparse:
        """The consistent mass, with the added mass of open water."""
        points = self.section.field_points
        return (
            integral(points.displacement, points.weights * self.density[points.cell]) + self.water.added_mass
        )

    @cached_property
    def damping_ratio(self) -> Floats:
        """(cells,)."""
        return self.section.by_cell(lambda material: material.damping) * self.active

    def dashpots(self, kind: str) -> Sparse:
        """Lysmer and Kuhlemeyer's (1969) dashpots on one kind of support. Saturated soil is undrained."""
        section = self.section
        faces = section.supported(kind)
        faces = faces[self.active[faces[:, 0]]]
        points = FacePoints(section.mesh, faces)
        cell = faces[points.face, 0]
        water = section.by_cell(lambda m: 1 / section.pore_water(m).storage if m.is_porous else 0)
        constrained = self.lame + 2 * self.shear_modulus + water * self.water.saturated
        along, across = (
            np.sqrt(self.density * modulus)[cell] for modulus in (self.shear_modulus, constrained)
        )
        tangents = points.normals[:, ::-1] * [-1, 1]
        return points.directional_matrix(points.normals, across) + points.directional_matrix(tangents, along)

    @cached_property
    def yielding_points(self) -> Ints:
        """The stress points in place whose soil can yield."""
        yields = self.active & (self.section.by_cell(lambda material: material.yields) > 0)
        return np.flatnonzero(yields[self.section.stress_points.cell])

    @cached_property
    def nonlinear_points(self) -> Ints:
        """The stress points in place whose soil can yield, or stiffens under stress."""
        chosen = self.section.by_cell(lambda material: material.yields or material.stiffness_exponent > 0)
        return np.flatnonzero((self.active & (chosen > 0))[self.section.stress_points.cell])

    def soil_law(self, points: Ints) -> MohrCoulomb:
        """The law of the given stress points. Elastic ones get a strength that is never reached."""
        section = self.section
        cell, height = section.stress_points.cell[points], section.stress_points.positions[points, 1]
        depth = np.maximum(section.by_cell(lambda m: m.strength_level or 0)[cell] - height, 0)
        growth = section.by_cell(lambda m: m.strength_gradient)[cell] * depth
        return MohrCoulomb(
            self.shear_modulus[cell],
            self.lame[cell],
            section.by_cell(lambda m: m.shear_strength if m.yields else _UNBREAKABLE)[cell] + growth,
            section.by_cell(lambda m: m.friction)[cell],
            section.by_cell(lambda m: m.dilation_angle)[cell],
            section.by_cell(lambda m: m.tensile_strength if m.yields else _UNBREAKABLE)[cell],
        )

    def stress_force(self, stress: Floats) -> Floats:
        """The nodal forces with which (stress points, 4) stresses resist."""
        points = self.section.stress_points
        return np.asarray(points.strain.T @ (stress[:, elastic.IN_PLANE] * points.weights[:, None]).ravel())

    def elastic_stress(self, movement: Floats) -> Floats:
        """(stress points, 4) the stress that a nodal movement adds, if nothing yields."""
        points = self.section.stress_points
        strain = (points.strain @ movement).reshape(-1, 3) * self.active[points.cell, None]
        return elastic.elastic_stress(strain, self.shear_modulus[points.cell], self.lame[points.cell])
