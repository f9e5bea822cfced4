"""The columns of a stage's history, each a linear measure of the solver's state."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from fem.analysis.recording.soil_gauges import LEAST_STRESS, SoilGauges, interpolation
from fem.arrays import Floats, Sparse
from fem.constants import GRAVITY
from fem.mechanics.elements.cells import CellPoints
from fem.mechanics.elements.faces import NODAL_RULE, FacePoints
from fem.mechanics.elements.operators import operator
from fem.mechanics.probes import mean_beside_joint, probe_on_plate, probe_place
from fem.mechanics.row_matrix import RowMatrix
from fem.mechanics.structure import StructureShape
from fem.mechanics.system import System
from fem.mechanics.wall import WallShape
from fem.solver.response import Response

Key: TypeAlias = tuple[str, ...]


class _Linear(NamedTuple):
    """A measure: row @ (change of the nodal vector) + first + hydrostatic * (gravity now, in g)."""

    row: Sparse
    first: float = 0.0
    hydrostatic: float = 0.0


def base_drift(system: System) -> Floats:
    """(2, slots) the mean displacement of an absorbing base, from which others are counted; else zeros."""
    faces = system.section.supported("absorbing")
    base = FacePoints(system.layout, faces[system.active[faces[:, 0]]], NODAL_RULE)
    length = base.weights.sum() or 1.0
    return np.array(
        [base.traction_force(np.tile(axis / length, (len(base.weights), 1))) for axis in np.eye(2)]
    )


class Gauges:
    """Reads raw values cheaply at each step, and turns a batch of them into named columns."""

    def __init__(
        self, response: Response, with_acceleration: bool, energies: Callable[[], Mapping[str, float]]
    ) -> None:
        self._energies = energies
        self._response = response
        self._section = response.system.section
        self._drift = sparse.csr_array(base_drift(response.system))
        self._nodal: dict[Key, _Linear] = {}
        self._accelerations: dict[Key, Sparse] = {}
        self._forces: dict[Key, Floats] = {}
        self._slips: dict[Key, Floats] = {}
        self._shaken = with_acceleration
        self._soil = SoilGauges(response, self._drift)
        self._add_probes()
        self._add_joints()
        self._add_structure()
        spread = response.unknowns.spread
        nothing = sparse.csr_array((0, self._section.layout.size))
        nodal = sparse.vstack([nothing, *(measure.row for measure in self._nodal.values())])
        self._of_movement = RowMatrix(nodal @ spread)
        self._of_acceleration = RowMatrix(sparse.vstack([nothing, *self._accelerations.values()]) @ spread)
        self._of_factors = (nodal @ response.prescribed.T).T
        sizes = [len(self._nodal), len(self._accelerations), len(response.factors)]
        sizes += [2 * response.contact.points, response.contact.points, len(self._energies())]
        ends = np.cumsum([1, *sizes])
        self._parts = [slice(start, end) for start, end in pairwise(ends)]
        self._soil_part = slice(ends[-1], ends[-1] + len(self._soil.keys))
        self.width = int(self._soil_part.stop)

    def read(self, time: float, raw: Floats) -> None:
        """Fill one row of `width` raw values."""
        response = self._response
        movement, acceleration, factors, force, slip, energies = self._parts
        raw[0] = time
        self._of_movement.times(response.movement, raw[movement])
        self._of_acceleration.times(response.acceleration, raw[acceleration])
        raw[factors] = response.factors
        raw[force] = response.contact.force[: force.stop - force.start]
        raw[self._soil_part] = self._soil.read()
        raw[slip] = response.contact.slip
        raw[energies] = list(self._energies().values())

    def columns(self, raw: Floats) -> dict[Key, Floats]:
        """The history of (rows, width) raw values."""
        response = self._response
        movement, acceleration, factors, force, slip, energies = (raw[:, part] for part in self._parts)
        ground = factors[:, :-1] @ response.loads.shaking
        found: dict[Key, Floats] = {("time",): raw[:, 0]}
        if self._shaken:
            found["motion", "ax"], found["motion", "ay"] = ground.T
        movement = movement + (factors - response.first_factors) @ self._of_factors
        gravity_ratio = factors @ response.base_accelerations[:, 1] / GRAVITY
        for (key, (_, first, hydrostatic)), values in zip(self._nodal.items(), movement.T, strict=True):
            found[key] = values + first + hydrostatic * gravity_ratio
        for key, values in zip(self._accelerations, acceleration.T, strict=True):
            found[key] = values + ground[:, "xy".index(key[-1][-1])]
        slip = slip - response.start.joints.slip[response.contact.live]
        found.update({key: slip @ row for key, row in self._slips.items()})
        found.update({key: force @ row for key, row in self._forces.items()})
        found.update(
            {("energy", name): values for name, values in zip(self._energies(), energies.T, strict=True)}
        )
        found.update(zip(self._soil.keys, raw[:, self._soil_part].T, strict=True))
        return _grouped(found)

    def _add_point(
        self, key: Key, displacement: Sparse, names: Mapping[str, Floats], felt: Sparse | None = None
    ) -> None:
        relative = displacement - self._drift
        for name, direction in names.items():
            self._nodal[(*key, name)] = _Linear(sparse.csr_array(direction[None]) @ relative)
        if self._shaken:
            felt = displacement if felt is None else felt
            self._accelerations[(*key, "ax")] = felt[[0]]
            self._accelerations[(*key, "ay")] = felt[[1]]

    def _add_pressure(self, key: Key, row: Sparse, hydrostatic: float = 0.0) -> None:
        self._nodal[key] = _Linear(row, float((row @ self._response.start.field)[0]), hydrostatic)

    def _add_probes(self) -> None:
        system = self._response.system
        axes = dict(zip(("ux", "uy"), np.eye(2), strict=True))
        for name, probe in self._section.description.probes.items():
            if probe.plate in system.configuration.members:
                self._add_point(("probes", name), probe_on_plate(self._section, name), axes)
            if probe.plate or (place := probe_place(system, name)) is None:
                continue
            point = CellPoints.at(self._section.layout, [place])
            self._add_point(
                ("probes", name),
                point.displacement,
                axes,
                mean_beside_joint(system, place[0]),
            )
            self._add_pressure(
                ("probes", name, "pore_pressure"), point.pressure * float(system.water.saturated[place[0]])
            )
            if system.water.saturated[place[0]]:
                self._add_pressure_ratio(("probes", name, "pore_pressure_ratio"), point)

    def _add_pressure_ratio(self, key: Key, point: CellPoints) -> None:
        start = self._response.start
        unshaken = self._response.soil.unshaken_stress
        stress = 0.0 if unshaken is None else float((interpolation(self._section, point) @ unshaken)[0])
        if stress > LEAST_STRESS:
            row = point.pressure / stress
            self._nodal[key] = _Linear(row, float((row @ (start.field - start.static_field))[0]))

    def _add_joints(self) -> None:
        section = self._section
        lengths = self._response.system.joint_lengths
        for number, name in enumerate(section.joint_names):
            own = (section.joints.joint == number) * (lengths > 0) * 1.0
            if own.any():
                self._add_slip(("joints", name, "slip"), own)
                self._add_force(("joints", name, "normal_force"), 0 * own, -own)
                self._add_force(("joints", name, "shear_force"), own, 0 * own)

    def _add_structure(self) -> None:
        system = self._response.system
        body = self._response.system.structure
        joints = self._section.joints
        directions = {"slide": np.array([1.0, 0]), "settlement": np.array([0, -1.0])}
        if wall := system.wall:
            self._add_crown(wall)
            self._add_point(("structure",), wall.base_movement(), directions)
            self._nodal["structure", "tilt"] = _Linear(sparse.csr_array(np.degrees(wall.rotation())[None]))
        if body is None:
            return
        self._add_crown(body)
        self._add_point(("structure",), body.base_movement(), directions)
        self._nodal["structure", "tilt"] = _Linear(sparse.csr_array(np.degrees(body.rotation())[None]))
        lengths = system.joint_lengths
        if lengths[body.on_base].any():
            self._add_slip(("structure", "slip"), body.side * body.on_base)
        if lengths[body.on_back].any():
            for name, arm in (("thrust", 1.0), ("moment", joints.positions[:, 1] - body.base_level)):
                seaward = body.side * body.on_back * arm
                self._add_force(
                    ("structure", f"earth_{name}"),
                    seaward * joints.tangents[:, 0],
                    seaward * joints.normals[:, 0],
                )
                push = -seaward * joints.normals[:, 0] * lengths
                row = sparse.csr_array(push[None]) @ system.water.joint_pressure
                self._add_pressure(
                    ("structure", f"water_{name}"), row, float(push @ system.water.joint_hydrostatic)
                )

    def _add_crown(self, body: StructureShape | WallShape) -> None:
        def node(number: int) -> Sparse:
            return operator(
                np.ones(1),
                self._section.layout.displacement_slots(np.array(number))[:, None],
                self._drift.shape[1],
            )

        crown = node(body.crown) - self._drift
        self._nodal["structure", "crown_slide"] = _Linear(crown[[0]])
        self._nodal["structure", "crown_settlement"] = _Linear(-crown[[1]])
        if len(apron := body.apron()):
            self._nodal["structure", "apron_step"] = _Linear((node(body.back_corner) - node(apron[0]))[[1]])

    def _add_slip(self, key: Key, signs: Floats) -> None:
        lengths = self._response.system.joint_lengths
        self._slips[key] = (signs * lengths / (np.abs(signs) @ lengths))[self._response.contact.live]

    def _add_force(self, key: Key, of_shear: Floats, of_normal: Floats) -> None:
        contact = self._response.contact
        rows = (of_shear @ contact.shear_completion, of_normal @ contact.normal_completion)
        self._forces[key] = np.concatenate([row[contact.live] for row in rows])


def _grouped(columns: dict[Key, Floats]) -> dict[Key, Floats]:
    """Put the columns of each probe, joint and the structure side by side."""
    kinds = ["time", "motion", "probes", "soil", "joints", "structure", "energy"]
    owners = list(dict.fromkeys(key[:-1] for key in columns))
    return dict(
        sorted(columns.items(), key=lambda item: (kinds.index(item[0][0]), owners.index(item[0][:-1])))
    )
