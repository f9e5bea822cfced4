"""A plate as a part: elastic beams, with a plastic hinge possible at each node."""

import numpy as np
from scipy import sparse

from fem.arrays import Arrays, Bools, Floats, Sparse
from fem.mechanics.elements.faces import FacePoints
from fem.mechanics.elements.operators import diagonal, integral
from fem.mechanics.parts.hinges import HingeForecast
from fem.mechanics.parts.member import Member, MemberTrial
from fem.mechanics.parts.part import Conditions, Regime, StepMatrix
from fem.mechanics.row_matrix import RowMatrix
from fem.mechanics.section import Section
from fem.mechanics.unknowns import Unknowns
from materials.compiling import kernel

# A beam's axial force and end moments for unit strains, over EA / length and EI / length.
_BEAM = np.array([[1.0, 0, 0], [0, 4, 2], [0, 2, 4]])


class PlatePart(Member):
    """A `Part`. Its state has three rows for each beam:

    - `forces`: the axial force, N/m, and the two end moments, N m/m.
    - `hinges`: the plastic turn of each end, in radians; zero in the axial row.

    Attributes:
        strips: (strips,) true for its own, among those of the section.
        lengths: (beams,) m.
        flexibility: the inverse of `rigidity`.
    """

    def __init__(self, section: Section, name: str) -> None:
        self.label = name
        self.name = f"plates.{name}"
        self.spec = spec = section.description.plates[name]
        self.strips = section.plates.of(name)
        self._layout = section.layout
        self._nodes = section.plates.nodes[self.strips]
        self.strain, self.lengths = section.plates.beams(self.strips)
        moduli = np.array([spec.axial_stiffness, spec.bending_stiffness, spec.bending_stiffness])
        beam = _BEAM * moduli[:, None]
        self.rigidity = sparse.kron(diagonal(1 / self.lengths), beam, format="csr")
        self.flexibility = sparse.kron(diagonal(self.lengths), np.linalg.inv(beam), format="csr")

    def slots(self) -> Bools:
        """The displacements and rotations of its nodes."""
        held = np.zeros(self._layout.size, dtype=bool)
        held[self._layout.displacement_slots(self._nodes)] = True
        held[self._layout.rotation_slots(self._nodes)] = True
        return held

    def mass(self) -> Sparse:
        """The consistent mass of its strips. A thin plate has no rotary inertia."""
        points = FacePoints.on_nodes(self._layout, self._nodes)
        return integral(points.displacement, points.weights * self.spec.mass)

    def carried(self, values: Arrays | None) -> Arrays:
        """A new plate is straight and unstressed."""
        return values or {name: np.zeros(3 * len(self.lengths)) for name in ("forces", "hinges")}

    def begin(self, values: Arrays, unknowns: Unknowns, conditions: Conditions) -> "PlateTrial":
        """Start a stage."""
        return PlateTrial(self, values, unknowns, conditions)


class PlateTrial(MemberTrial):
    """The plate during a stage. A safety factor leaves its plastic moment as it is.

    Attributes:
        hinges: (rows,) the committed plastic turns, in radians.
    """

    def __init__(self, plate: PlatePart, values: Arrays, unknowns: Unknowns, conditions: Conditions) -> None:
        self._limit = plate.spec.plastic_moment or 0.0
        scale = np.tile([0.0, self._limit, self._limit], len(plate.lengths))
        super().__init__(plate, values["forces"], scale, unknowns, conditions)
        self.is_linear = not self._limit or conditions.regime is Regime.VIBRATION
        self.hinges = values["hinges"]
        self._flexibility = RowMatrix(plate.flexibility)
        self._forecast = HingeForecast(
            plate.rigidity @ plate.strain @ unknowns.spread, plate.rigidity, self._limit
        )

    @property
    def is_at_its_limit(self) -> bool:
        return bool(self._excess.any())

    @property
    def largest_hinge(self) -> float:
        """The largest plastic turn at a node, in radians, from the two beams that meet there."""
        starts, ends = self.hinges.reshape(-1, 3)[:, 1:].T
        return float(np.abs(np.r_[0, ends] - np.r_[starts, 0]).max())

    def further_relief(self, matrix: StepMatrix, imbalance: Floats) -> Floats | None:
        if not self._excess.any():
            return None
        yielding = np.flatnonzero((np.abs(self._trial) >= self._limit) & (self._scale > 0))
        turns = self._flexibility.times(self._excess)
        return self._forecast.further_relief(matrix, imbalance, yielding, self._trial, turns)

    def commit(self) -> None:
        if self._excess.any():
            turns = self._flexibility.times(self._excess)
            self.dissipated += float((self._forces + self._trial) @ turns) / 2
            self.hinges = self.hinges + turns
        super().commit()

    def values(self, change: Floats) -> Arrays:
        return {"forces": self._last_forces(change), "hinges": self.hinges}

    def _bear(self, elastic: Floats) -> Floats:
        return _return_moments(elastic, self._limit)

    def _energy(self, forces: Floats) -> float:
        return float(forces @ self._flexibility.times(forces)) / 2


@kernel
def _return_moments(elastic: Floats, limit: float) -> Floats:
    """The nearest end moments within the limit, in energy. A hinge sheds half its excess to the far end."""
    forces = elastic.copy()
    for row in range(1, len(elastic), 3):
        one = elastic[row]
        other = elastic[row + 1]
        if max(abs(one), abs(other)) <= limit:
            continue
        least = np.inf
        # The answer lies on one of the four sides of the square of moments that can be borne.
        for end in range(2):
            for moment in (-limit, limit):
                near = elastic[row + end] - moment
                far = min(max(elastic[row + 1 - end] - near / 2, -limit), limit)
                shed = elastic[row + 1 - end] - far
                energy = near * near - near * shed + shed * shed
                if energy < least:
                    least = energy
                    forces[row + end] = moment
                    forces[row + 1 - end] = far
    return forces
