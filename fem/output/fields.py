"""The fields of a frame, on the cells and joints that are in place."""

import numpy as np
from scipy import sparse

from fem.arrays import Floats
from fem.constants import GRAVITY
from fem.elements.cells import corner_interpolation
from fem.elements.layout import displacement_slots, displacements
from fem.output.gauges import base_drift
from fem.output.joint_stress import JointSmoother
from fem.results.grid import Frame, Grid
from fem.solver.course import Course
from fem.solver.products import Rows
from materials.elastic import elastic_stress


class Fields:
    """Makes frames of a course. Stresses are means over each cell, so they stay sharp between materials."""

    def __init__(self, course: Course, with_acceleration: bool) -> None:
        self._course, self._shaken = course, with_acceleration
        system, section = course.system, course.system.section
        mesh, points, joints = section.mesh, section.stress_points, section.joints
        self._cells, self.nodes = (
            np.flatnonzero(system.active),
            np.flatnonzero(section.nodes_of(system.active)),
        )
        renumber = np.full(len(mesh.points) + 1, -1)
        renumber[self.nodes] = np.arange(len(self.nodes))
        region = {"region": section.cell_region[self._cells]}
        self.grid = Grid(mesh.points[self.nodes], renumber[mesh.cells[self._cells]], region)
        faces = joints.joined(system.active)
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
        self._drift = Rows(sparse.csr_array(base_drift(system)) @ course.unknowns.spread)
        self._displacement = Rows(course.unknowns.spread[displacement_slots(self.nodes).ravel()])
        self._first_displacement = displacements(course.start.field)[self.nodes]
        mean = points.cell_mean[self._cells]
        strain = sparse.kron(mean, sparse.eye_array(3), format="csr") @ points.strain
        self._strain = Rows(strain @ course.unknowns.spread)
        # Supports may be moved as the stage's transition fades.
        self._imposed = -displacements(course.pressures[-1])[self.nodes]
        self._imposed_strain = -(strain @ course.pressures[-1])
        self._moduli = (system.shear_modulus[self._cells], system.lame[self._cells])
        self._first_stress = mean @ course.start.stress
        self._soil_mean = mean[:, course.soil.points]
        self._yields = np.diff(self._soil_mean.indptr) > 0
        self._pressure = corner_interpolation(mesh, np.flatnonzero(system.water.saturated))[self.nodes]
        self._has_water = bool(system.water.table or system.water.saturated.any())
        # Submerged material with no pores is solved in total stress. Its effective stress is that, less the
        # pressure of the still water round it.
        is_sealed = (system.water.submerged & ~system.water.saturated)[self._cells]
        self._sealed_pressure = is_sealed * (mean @ system.water.hydrostatic(points.positions))

    def frame(self) -> Frame:
        """The fields now."""
        course = self._course
        imposed = 1 - course.factors[-1]
        displacement = self.displacement(course.movement) + imposed * self._imposed
        points = {"displacement": displacement, "total_displacement": self._first_displacement + displacement}
        if self._shaken:
            ground = course.factors[:-1] @ course.loads.shaking
            points["acceleration"] = self._displacement.times(course.acceleration).reshape(-1, 2) + ground
        field = course.start.field + course.change() if self._has_water else course.start.field
        points["pore_pressure"] = self._pressure @ field
        if self._has_water:
            points["excess_pore_pressure"] = self._pressure @ (field - course.start.static_field)
        strain = self._strain.times(course.movement) + imposed * self._imposed_strain
        stress = self._first_stress + elastic_stress(strain.reshape(-1, 3), *self._moduli)
        cells = {"effective_stress": stress}
        if len(course.soil):
            stress[self._yields] = (self._soil_mean @ course.soil.skeleton)[self._yields]
            cells["plastic_strain"] = self._soil_mean @ course.soil.plastic_strain
        stress[:, :3] += (self._heaviness() * self._sealed_pressure)[:, None]
        return Frame(
            points, cells, self._joint_fields(displacement, field) if len(self._joint_points) else {}
        )

    def displacement(self, movement: Floats) -> Floats:
        """(nodes, 2) the displacement of the unknowns' movement, relative to the base."""
        return self._displacement.times(movement).reshape(-1, 2) - self._drift.times(movement)

    def _heaviness(self) -> float:
        """What gravity is now, in g: the pressure of still water follows it."""
        return float(self._course.factors @ self._course.accelerations[:, 1] / GRAVITY)

    def _joint_fields(self, displacement: Floats, field: Floats) -> dict[str, Floats]:
        course, own = self._course, self._joint_points
        state, water, lengths = course.contact.state(), course.system.water, course.system.joint_lengths[own]
        heaviness = self._heaviness()
        raw_normal = (course.contact.normal_completion @ state.normal)[own] / lengths
        raw_shear = (course.contact.shear_completion @ state.shear)[own] / lengths
        normal, shear = self._smoother.smooth(raw_normal, raw_shear)
        return {
            "displacement": displacement[self._joint_nodes],
            "slip": (state.slip - course.start.joints.slip)[own],
            "opening": state.gap[own],
            "normal_stress": normal,
            "shear_stress": shear,
            "raw_normal_stress": raw_normal,
            "raw_shear_stress": raw_shear,
            "water_pressure": (water.joint_pressure @ field + heaviness * water.joint_hydrostatic)[own],
            "status": state.status[own],
        }
