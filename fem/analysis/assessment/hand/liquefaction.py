"""The hand check of liquefaction, in each saturated sand of a stage that is shaken."""

from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from fem.analysis.assessment.assessment import Finding, FinishedStage
from fem.arrays import Bools, Floats, Ints
from fem.constants import GRAVITY
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.model import DynamicStage, Material
from fem.results.headlines import Headline
from fem.rigid.triggering import triggering

# A layer's factor is the one that this share of its area falls below, so no cell at a corner decides it.
_WEAKEST_SHARE = 0.1
# m/s. Rubble and gravel more permeable than this are not named for want of a blow count.
_FREE_DRAINING = 0.01
_LEAST_STRESS = 100.0  # Pa


class _Ground(NamedTuple):
    """What the check needs of every cell, before the shaking."""

    depth: Floats
    total_stress: Floats
    effective_stress: Floats
    is_under_structure: Bools


class LiquefactionCheck:
    """Checks each cell as if the ground above it were level. Warns of flagged sand that cannot liquefy."""

    key = "liquefaction"

    def assess(self, done: FinishedStage) -> Finding | None:
        stage = done.stage
        base_peak = done.summary["motion"]["peak"] if "motion" in done.summary else 0.0
        if not (isinstance(stage, DynamicStage) and done.after and base_peak):
            return None
        system = done.after.system
        section = system.section
        peak = max(base_peak, done.summary.get("surface_peak", 0.0))
        ground = _ground_before_shaking(done.after)
        can_check = system.water.saturated & (ground.effective_stress > _LEAST_STRESS) & (ground.depth > 0)
        finding = Finding()
        layers = {}
        for number in np.unique(section.cell_material[can_check]):
            name = section.material_names[number]
            material = section.materials[number]
            own = can_check & (section.cell_material == number)
            beside = own & ~ground.is_under_structure
            if material.blows:
                cells = np.flatnonzero(beside if beside.any() else own)
                layers[name] = _check_layer(material, ground, cells, section.areas, stage.magnitude, peak)
                _tell(finding, name, material, layers[name], peak)
            elif material.friction and (material.permeability or 0) <= _FREE_DRAINING:
                finding.headlines.append(
                    Headline(f"liquefaction of {name}, with no blow_count", "not checked")
                )
        if layers:
            finding.values = {"peak": peak, "magnitude": stage.magnitude, "materials": layers}
        return finding


def _check_layer(
    material: Material, ground: _Ground, cells: Ints, areas: Floats, magnitude: float, peak: float
) -> dict[str, Any]:
    """The terms of the check in the cell that governs, and the share of the area with a factor below 1."""
    checks = []
    for cell in cells:
        place = {
            key: float(getattr(ground, key)[cell]) for key in ("depth", "total_stress", "effective_stress")
        }
        check = triggering(
            **place,
            blow_count=material.blows or 0.0,
            magnitude=magnitude,
            peak=peak,
            cyclic_strength=material.cyclic_strength,
        )
        checks.append(place | asdict(check))
    factors = np.array([check["safety_factor"] for check in checks])
    shares = areas[cells] / areas[cells].sum()
    order = np.argsort(factors)
    governing = order[np.searchsorted(np.cumsum(shares[order]), _WEAKEST_SHARE)]
    return {**checks[governing], "flagged_share": float(shares @ (factors < 1))}


def _tell(finding: Finding, name: str, material: Material, layer: dict[str, Any], peak: float) -> None:
    factor = layer["safety_factor"]
    label = f"hand factor of {name} against liquefaction, at {peak / GRAVITY:.2f} g"
    finding.headlines.append(Headline(label, f"{factor:.2f}"))
    if factor < 1 and material.model != "pm4sand":
        finding.warnings.append(
            f"the hand check expects {layer['flagged_share']:.0%} of the saturated {name} to liquefy, with a "
            f"factor of {factor:.2f}, but its model cannot; the section may move far more than shown. "
            'Give it model = "pm4sand"'
        )


def _ground_before_shaking(state: State) -> _Ground:
    system = state.system
    section = system.section
    points = section.stress_points
    surface, is_under_structure = _surface_above(system)
    effective = points.cell_mean @ state.soil["unshaken_stress"]
    pressure = points.cell_mean @ (points.pressure @ state.static_field)
    # The sea's own weight is not shaken with the soil.
    open_water = system.water.hydrostatic(np.column_stack([section.centroids[:, 0], surface]))
    total = effective + np.maximum(pressure - open_water, 0)
    return _Ground(surface - section.centroids[:, 1], total, effective, is_under_structure)


def _surface_above(system: System) -> tuple[Floats, Bools]:
    """(cells,) the level of the highest face over each cell, and whether that is the structure's."""
    section = system.section
    faces = np.argwhere(system.exposed)
    x, level = section.centroids.T.copy()
    owner = np.arange(len(x))
    ends = section.mesh.points[section.mesh.face_nodes(faces)[:, :2]]
    # A face with the section on its left looks up if it runs toward -x.
    for cell, (right, left) in zip(faces[:, 0], ends, strict=True):
        if left[0] < right[0]:
            height = np.interp(x, [left[0], right[0]], [left[1], right[1]], left=-np.inf, right=-np.inf)
            owner[height > level] = cell
            level = np.maximum(level, height)
    return level, system.structure.cells[owner] if system.structure else np.zeros(len(x), dtype=bool)
