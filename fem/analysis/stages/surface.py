"""The peak acceleration of the ground's surface, which the hand check of liquefaction starts from."""

import numpy as np

from fem.analysis.stages.stage_run import StageRun
from fem.mechanics.elements.faces import NODAL_RULE, FacePoints
from fem.mechanics.row_matrix import RowMatrix
from fem.solver.response import Response

# The cosine of the steepest slope that counts as level ground.
_LEVEL = 0.95


class SurfaceWatch:
    """Follows the highest level ground, if sand is to be checked and none can liquefy."""

    def __init__(self, response: Response) -> None:
        system = response.system
        section = system.section
        faces = system.free_faces
        if system.structure:
            faces = faces[~system.structure.cells[faces[:, 0]]]
        has_sand = (section.by_cell(lambda material: material.blows or 0) * system.water.saturated).any()
        is_wanted = has_sand and not response.soil.can_liquefy
        nodes = np.zeros(0, dtype=np.int64)
        if is_wanted and len(faces):
            surface = FacePoints(system.layout, faces, NODAL_RULE)
            nodes = np.unique(surface.nodes.ravel()[surface.normals[:, 1] > _LEVEL])
            levels = section.mesh.points[nodes, 1]
            nodes = nodes[levels >= np.median(levels) - 1e-6 * section.extent] if len(nodes) else nodes
        self._response = response
        self._across = RowMatrix(response.unknowns.spread[system.layout.displacement_slots(nodes)[:, 0]])
        self._peaks = np.zeros(len(nodes))

    def __call__(self, time: float) -> None:
        if len(self._peaks):
            response = self._response
            base = response.factors[:-1] @ response.loads.shaking[:, 0]
            np.maximum(self._peaks, np.abs(self._across.times(response.acceleration) + base), out=self._peaks)

    def report(self, run: StageRun) -> None:
        """The median of the nodes' peaks, which the ringing beside a joint does not sway."""
        if len(self._peaks):
            run.summary["surface_peak"] = float(np.median(self._peaks))
