"""The fields of a frame, on the cells and joints that are in place."""

import numpy as np
from scipy import sparse

from fem.analysis.recording.gauges import base_drift
from fem.analysis.recording.joint_stress import JointSmoother
from fem.analysis.recording.soil_gauges import per_unshaken_stress
from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.mechanics.elements.cells import corner_interpolation
from fem.mechanics.row_matrix import RowMatrix
from fem.results.grid import Frame, Grid
from fem.solver.response import Response
from materials.elastic import elastic_stress


class Fields:
    """Makes frames of a response. Stresses are means over each cell, so they stay sharp between materials."""

    def __init__(self, response: Response, with_acceleration: bool) -> None:
        self._response = response
        self._shaken = with_acceleration
        system = response.system
        section = response.system.section
        mesh = section.mesh
        points = section.stress_points
        joints = section.joints
        self._cells = np.flatnonzero(system.active)
        self.nodes = np.flatnonzero(section.nodes_of(system.active))
        renumber = np.full(len(mesh.points) + 1, -1)
        renumber[self.nodes] = np.arange(len(self.nodes))
        region = {"region": section.cell_region[self._cells]}
        self.grid = Grid(mesh.points[self.nodes], renumber[mesh.cells[self._cells]], region)
        faces = system.joined
        self._joint_points, edges = np.unique(joints.point.reshape(-1, 3)[faces], return_inverse=True)
        self.joint_grid = Grid(
            joints.positions[self._joint_points], edges.reshape(-1, 3), {"joint": joints.face_joint[faces]}
        )
        self._joint_nodes = renumber[joints.node_a[self._joint_points]]
        self._smoother = JointSmoother(
            self.joint_grid.points,
            self.joint_grid.cells,
            system.joint_lengths[self._joint_points],
            joints.piece[self._joint_points],
        )
        self._drift = RowMatrix(sparse.csr_array(base_drift(system)) @ response.unknowns.spread)
        self._displacement = RowMatrix(
            response.unknowns.spread[system.layout.displacement_slots(self.nodes).ravel()]
        )
        self._first_displacement = system.layout.displacements(response.start.field)[self.nodes]
        mean = points.cell_mean[self._cells]
        strain = sparse.kron(mean, sparse.eye_array(3), format="csr") @ points.strain
        self._strain = RowMatrix(strain @ response.unknowns.spread)
        # Supports may be moved as the stage's transition fades.
        self._imposed = -system.layout.displacements(response.prescribed[-1])[self.nodes]
        self._imposed_strain = -(strain @ response.prescribed[-1])
        self._moduli = (system.soil.shear_modulus[self._cells], system.soil.lame[self._cells])
        self._first_stress = mean @ response.start.stress
        self._soil_mean = mean[:, response.soil.points]
        self._yields = np.diff(self._soil_mean.indptr) > 0
        self._pressure = corner_interpolation(system.layout, np.flatnonzero(system.water.saturated))[
            self.nodes
        ]
        self._has_water = bool(system.water.table or system.water.saturated.any())
        # Submerged material with no pores is solved in total stress. Its effective stress is that, less the
        # pressure of the still water round it.
        is_sealed = (system.water.submerged & ~system.water.saturated)[self._cells]
        self._sealed_pressure = is_sealed * (mean @ system.water.hydrostatic(points.positions))
        self._pressure_ratio = None
        is_saturated = system.water.saturated[self._cells]
        if response.soil.unshaken_stress is not None and is_saturated.any():
            scale = is_saturated * per_unshaken_stress(mean @ response.soil.unshaken_stress)
            self._pressure_ratio = sparse.diags_array(scale) @ mean @ points.pressure

    def frame(self) -> Frame:
        """The fields now."""
        response = self._response
        imposed = 1 - response.factors[-1]
        displacement = self.displacement(response.movement) + imposed * self._imposed
        points = {"displacement": displacement, "total_displacement": self._first_displacement + displacement}
        if self._shaken:
            ground = response.factors[:-1] @ response.loads.shaking
            points["acceleration"] = self._displacement.times(response.acceleration).reshape(-1, 2) + ground
        field = response.start.field + response.change() if self._has_water else response.start.field
        points["pore_pressure"] = self._pressure @ field
        if self._has_water:
            points["excess_pore_pressure"] = self._pressure @ (field - response.start.static_field)
        strain = self._strain.times(response.movement) + imposed * self._imposed_strain
        stress = self._first_stress + elastic_stress(strain.reshape(-1, 3), *self._moduli)
        cells = {"effective_stress": stress}
        if self._pressure_ratio is not None:
            cells["pore_pressure_ratio"] = self._pressure_ratio @ (field - response.start.static_field)
        if not response.soil.is_linear:
            stress[self._yields] = (self._soil_mean @ response.soil.skeleton_stress)[self._yields]
            cells["plastic_strain"] = self._soil_mean @ response.soil.plastic_strain
        stress[:, :3] += (self._gravity_ratio() * self._sealed_pressure)[:, None]
        return Frame(
            points, cells, self._joint_fields(displacement, field) if len(self._joint_points) else {}
        )

    def displacement(self, movement: Floats) -> Floats:
        """(nodes, 2) the displacement of the unknowns' movement, relative to the base."""
        return self._displacement.times(movement).reshape(-1, 2) - self._drift.times(movement)

    def _gravity_ratio(self) -> float:
        """What gravity is now, in g: the pressure of still water follows it."""
        return float(self._response.factors @ self._response.base_accelerations[:, 1] / GRAVITY)

    def _joint_fields(self, displacement: Floats, field: Floats) -> dict[str, Floats]:
        response = self._response
        own = self._joint_points
        state = response.contact.state()
        water = response.system.water
        lengths = response.system.joint_lengths[own]
        gravity_ratio = self._gravity_ratio()
        raw_normal = (response.contact.normal_completion @ state.normal)[own] / lengths
        raw_shear = (response.contact.shear_completion @ state.shear)[own] / lengths
        normal, shear = self._smoother.smooth(raw_normal, raw_shear)
        return {
            "displacement": displacement[self._joint_nodes],
            "slip": (state.slip - response.start.joints.slip)[own],
            "opening": state.gap[own],
            "normal_stress": normal,
            "shear_stress": shear,
            "raw_normal_stress": raw_normal,
            "raw_shear_stress": raw_shear,
            "water_pressure": (water.joint_pressure @ field + gravity_ratio * water.joint_hydrostatic)[own],
            "status": state.status[own],
        }
