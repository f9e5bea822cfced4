"""What is measured along the plates, as linear functions of the solver's state."""

import numpy as np
from scipy import sparse

from fem.analysis.recording.gauges import base_drift
from fem.arrays import Bools, Floats, Ints, Sparse
from fem.constants import GRAVITY
from fem.mechanics.elements.operators import diagonal, operator
from fem.mechanics.elements.plates import BACK, FRONT, section_forces
from fem.mechanics.parts.plate import PlatePart
from fem.mechanics.row_matrix import RowMatrix
from fem.results.grid import Grid
from fem.solver.response import Response

_OF_BEAMS = ("moment", "shear", "axial_force")
_OF_NODES = ("deflection", "ux", "uy", "water_pressure_front", "water_pressure_back")
_OF_JOINTS = ("earth_pressure_front", "earth_pressure_back")
QUANTITIES = (*_OF_BEAMS, *_OF_NODES, *_OF_JOINTS)

_IN_ORDER = [0, 2, 1]
_SIMPSON = np.array([1.0, 1.0, 4.0]) / 6


class PlateProfile:
    """Three points on each strip in place: its start, middle and end. The shear may jump between strips.

    Attributes:
        grid: the strips as quadratic lines, with their `plate`.
        plate: (points,) places among the section's plates.
        is_unknown: (quantities, points) true for the earth pressure where soil is bonded to the plate.
    """

    def __init__(self, response: Response, plates: list[PlatePart]) -> None:
        system = response.system
        self._response = response
        self._all = system.section.plates
        self._strips = np.flatnonzero(system.lining.in_place)
        self._nodes = self._all.nodes[self._strips][:, _IN_ORDER].ravel()
        self._normals = np.repeat(self._all.normals[self._strips], 3, axis=0)
        self.plate = np.repeat(self._all.plate[self._strips], 3)
        cells = np.arange(len(self._nodes)).reshape(-1, 3)[:, _IN_ORDER]
        self.grid = Grid(system.layout.mesh.points[self._nodes], cells, {"plate": self.plate[::3]})
        forces = section_forces(np.concatenate([plate.lengths for plate in plates]))
        self._of_beams = RowMatrix(sparse.vstack([forces[name][cells.ravel()] for name in _OF_BEAMS]))
        self._of_joints = RowMatrix(sparse.vstack([self._earth_pressure(side) for side in (FRONT, BACK)]))
        self._measure_nodes()
        is_bonded = system.lining.touches[self._strips] & ~self._all.is_jointed[self._strips, None]
        self.is_unknown: Bools = np.zeros((len(QUANTITIES), len(self._nodes)), dtype=bool)
        self.is_unknown[-2:] = np.repeat(is_bonded, 3, axis=0).T

    def values(self, beam_forces: Floats) -> Floats:
        """(quantities, points) now, given the forces of the beams of all the plates in place."""
        response = self._response
        nodal = self._first + self._of_movement.times(response.movement) + response.factors @ self._of_factors
        parts = (self._of_beams.times(beam_forces), nodal, self._of_joints.times(response.contact.force))
        return np.concatenate(parts).reshape(len(QUANTITIES), -1)

    def _measure_nodes(self) -> None:
        """Deflection counts from when the plate was placed, and ux and uy from the stage's start."""
        response = self._response
        layout = response.system.layout
        slots = layout.displacement_slots(self._nodes)
        drift = sparse.csr_array(base_drift(response.system))
        across = operator(self._normals, slots, layout.size)
        ux, uy = (
            operator(np.ones(1), slots[:, [axis]], layout.size) - drift[[axis] * len(slots)]
            for axis in (0, 1)
        )
        deflection = diagonal(self._normals[:, 0]) @ ux + diagonal(self._normals[:, 1]) @ uy
        pores, still = zip(*(self._water_pressure(side) for side in (FRONT, BACK)), strict=True)
        rows = sparse.vstack([deflection, ux, uy, *pores], format="csr")
        nothing = np.zeros(len(slots))
        field = response.start.field
        prescribed = (rows @ response.prescribed.T).T
        first = np.concatenate([across @ field, nothing, nothing, *(each @ field for each in pores)])
        gravity_ratio = response.base_accelerations[:, 1:] / GRAVITY
        self._first = first - response.first_factors @ prescribed
        self._of_movement = RowMatrix(rows @ response.unknowns.spread)
        self._of_factors = prescribed + gravity_ratio * np.concatenate([nothing, nothing, nothing, *still])

    def _water_pressure(self, side: int) -> tuple[Sparse, Floats]:
        """The pore pressure of saturated soil on one side, and the pressure of still water elsewhere."""
        system = self._response.system
        cells = self._all.faces[self._strips, side, 0]
        has_pores = system.lining.touches[self._strips, side] & system.water.saturated[cells]
        corners = system.layout.pressure_slots(self._all.beside[self._strips, side, :2])
        shares = np.array([[1.0, 0], [0.5, 0.5], [0, 1]]) * has_pores[:, None, None]
        beside = self.grid.points + (2 * side - 1) * system.section.hair * self._normals * [1, 0]
        still = system.water.hydrostatic(beside) * np.repeat(~has_pores, 3)
        return operator(shares, corners[:, None], system.layout.size), still

    def _earth_pressure(self, side: int) -> Sparse:
        """(points, joint rows) the mean effective pressure in the joint on one side of each strip."""
        system = self._response.system
        joints = system.section.joints
        contact = self._response.contact
        faces = np.flatnonzero(joints.strips >= 0)
        faces = faces[(joints.faces_a[faces] == self._all.faces[joints.strips[faces], side]).all(axis=1)]
        faces = faces[system.lining.touches[joints.strips[faces], side]]
        points: Ints = joints.point.reshape(-1, 3)[faces]
        rows = np.repeat(np.searchsorted(self._strips, joints.strips[faces]), 3)
        means = sparse.csr_array(
            ((-_SIMPSON / system.joint_lengths[points]).ravel(), (rows, points.ravel())),
            shape=(len(self._strips), len(joints)),
        )
        of_live = (means @ contact.normal_completion)[np.arange(len(self._nodes)) // 3][:, contact.live]
        return of_live @ sparse.eye_array(contact.points, len(contact.force), k=contact.points, format="csr")
