"""A stage's loads as the hand methods take them: resultants on the body, and strips on the ground."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from fem.analysis.assessment.hand.body import FreeBody
from fem.analysis.assessment.hand.result import NotApplicable
from fem.analysis.assessment.hand.wedges import Wedges
from fem.arrays import Bools, Floats
from fem.constants import GRAVITY
from fem.mechanics.carrying import carry, with_weight
from fem.mechanics.loads.build import build_loads
from fem.mechanics.loads.goda import StandingWave
from fem.mechanics.loads.pattern import LoadPattern, total_mass
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.model import Stage, StaticStage
from fem.model.plan import Configuration
from fem.rigid.bishop import Surcharge


class Loading:
    """Loads on one system. With no `times`, each load has its steady value.

    A Goda load brings Goda's uplift, since a rigid bed has no seepage.

    Attributes:
        wave_on_bed: the nodal forces of its standing wave on the ground, which are not among the `loads`.
    """

    def __init__(self, system: System, loads: Sequence[LoadPattern]) -> None:
        if not any(load.is_self_weight for load in loads):
            raise NotApplicable("Self-weight has not been applied; a static stage must do that first.")
        beds = [load.on_bed for load in loads if isinstance(load, StandingWave)]
        self.wave_on_bed: Floats = sum(beds, np.zeros(system.layout.size))
        if system.configuration.members:
            raise NotApplicable(
                "Plates or anchors are in place, and slip circles and rigid bodies leave out their forces."
            )
        loads = [_on_rigid_bed(load) for load in loads]
        if any(load.pressure is not None for load in loads):
            raise NotApplicable("A wave acts through the pore water, which the hand methods cannot follow.")
        self.system = system.with_load_mass(total_mass(system, loads))
        self.loads = loads

    @classmethod
    def of(
        cls, stage: Stage, configuration: Configuration, start: State, extra: Sequence[LoadPattern] = ()
    ) -> "Loading":
        """All that acts in a stage that begins from `start`."""
        if isinstance(stage, StaticStage):
            start = with_weight(carry(start, System(start.system.section, configuration)))
        own = build_loads(stage.loads, start.system, in_time=not isinstance(stage, StaticStage))
        return cls(start.system, [*start.loads, *own, *extra])

    @cached_property
    def body(self) -> FreeBody:
        """The structure that they act on."""
        return FreeBody(self.system)

    @cached_property
    def wedges(self) -> Wedges:
        """The trial wedges behind it."""
        return Wedges(self.body)

    def steady(self) -> "Loading":
        """The loads that do not vary in time."""
        return Loading(self.system, [load for load in self.loads if load.history is None])

    def acceleration(self, times: Floats | None = None) -> Floats:
        """(times, 2) of the base, without gravity; or (2,)."""
        return self._combined([load.acceleration for load in self.loads], times) - [0.0, GRAVITY]

    def on_body(self, body: FreeBody, times: Floats | None = None, along: tuple[int, int] = (1, 1)) -> Floats:
        """(times, 3) the resultant of the applied forces, or of their parts `along` one axis; or (3,)."""
        kept = self.system.layout.translation(np.array(along, dtype=float))
        each = [np.zeros(3) if a.force is None else body.resultant(a.force * kept) for a in self.loads]
        return self._combined(each, times)

    def strips(self, cells: Bools, with_inertia: bool = False) -> list[Surcharge]:
        """The forces on the upper surface of the chosen cells, from left to right.

        Args:
            with_inertia: add that of the loads' masses, under the steady acceleration.
        """
        corners, force = self._face_forces(cells, with_inertia)
        start, end = corners[:, :2, 0].T
        strips: list[Surcharge] = []
        for face in np.argsort(end):
            if (run := float(start[face] - end[face])) <= 1e-9 * self.system.section.extent:
                continue
            left = float(end[face])
            (shear, lift) = (force[face] / run).tolist()
            last = strips[-1] if strips else None
            if last and np.allclose([last.right, last.pressure, last.shear], [left, -lift, shear]):
                left = strips.pop().left
            strips.append(Surcharge(left=left, right=float(start[face]), pressure=-lift, shear=shear))
        return strips

    def on_upright_faces(self, cells: Bools) -> Floats:
        """Rows of (x, y, force toward +x, force upward) on the cells' vertical and overhanging faces."""
        corners, force = self._face_forces(cells)
        upright = corners[:, 0, 0] - corners[:, 1, 0] <= 1e-9 * self.system.section.extent
        return np.asarray(np.hstack([corners[:, 2], force])[upright])

    def at_nodes(self, force: Floats) -> Floats:
        """A nodal force vector as such rows, one for each node that it loads."""
        forces = self.system.layout.displacements(force)
        return np.asarray(np.hstack([self.system.section.mesh.points, forces])[forces.any(axis=1)])

    def _face_forces(self, cells: Bools, with_inertia: bool = False) -> tuple[Floats, Floats]:
        """(faces, 3, 2) the start, end and middle of each loaded face, and (faces, 2) its force."""
        mesh = self.system.section.mesh
        nodes = mesh.face_nodes(np.argwhere(self.system.exposed & cells[:, None]))
        inertia = self.system.layout.translation(-self.acceleration() * with_inertia)
        total = sum((self._on_faces(load, inertia) for load in self.loads), np.zeros(self.system.layout.size))
        # The middle node belongs to one face only, and takes two thirds of its force.
        force = 1.5 * self.system.layout.displacements(total)[nodes[:, 2]]
        loaded = force.any(axis=1)
        return mesh.points[nodes[loaded]], force[loaded]

    def _on_faces(self, load: LoadPattern, inertia: Floats) -> Floats:
        layout = self.system.layout
        force = np.zeros(layout.size) if load.force is None else load.force
        force = force if load.mass is None else force + load.mass * inertia
        if load.spread is None:
            return force
        if not load.spread.any():
            raise NotApplicable("A line load acts inside the section, and the hand methods take none there.")
        return load.spread * layout.translation(layout.displacements(force).sum(axis=0))

    def _combined(self, patterns: Sequence[Sequence[float] | Floats], times: Floats | None) -> Floats:
        if times is None:
            return np.asarray(np.array(patterns).sum(axis=0))
        factors = [load.history(times) if load.history else np.ones(len(times)) for load in self.loads]
        return np.asarray(np.column_stack(factors) @ np.array(patterns))


def _on_rigid_bed(load: LoadPattern) -> LoadPattern:
    if not isinstance(load, StandingWave):
        return load
    return replace(load, force=load.goda_uplift, pressure=None, on_bed=np.zeros_like(load.on_bed))
