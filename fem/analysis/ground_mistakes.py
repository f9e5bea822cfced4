"""Ground that a static stage flatters: a slope that cannot stand, and soil that has no time to drain."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from fem.analysis.undrained_mistakes import undrained_mistakes
from fem.arrays import Bools, Ints
from fem.mechanics.section import Section
from fem.mechanics.structure import structure_among
from fem.mechanics.system import System
from fem.model import Material, Model, PressureLoad, StaticStage
from fem.model.plan import plan
from fem.model.stages import BuildingStage

_ANGLE_TOLERANCE = 0.05  # degrees; a slope drawn at its friction angle has rounded corners
_TIME_FACTOR = 0.848  # Terzaghi's, at 90 % consolidation
_DRAIN_RATIO = 100  # soil this many times more permeable is a drain to its neighbour
_DAY = 86400.0
_YEAR = 365.25 * _DAY


def ground_mistakes(model: Model, section: Section) -> list[str]:
    """Warnings on the ground as each stage leaves it. A material gets at most one of each kind."""
    slopes: dict[str, str] = {}
    drainage: dict[str, str] = {}
    pressed: list[str] = []
    for number, (stage, system) in enumerate(_static_systems(model, section)):
        pressures = [load for load in stage.loads if isinstance(load, PressureLoad) and load.value > 0]
        for name, mistake in _steep_slopes(system, [*pressed, *(load.on for load in pressures)]):
            slopes.setdefault(name, f"materials.{name}: in stage {stage.name}, {mistake}")
        pressed += [load.on for load in pressures if load.keep]
        # The ground's own weight has had all the time it needs, but that of a structure on it has not.
        places_structure = number == 0 and system.structure is not None
        changes = stage.add or stage.loads or stage.water or places_structure
        if changes and isinstance(stage, StaticStage) and stage.drainage == "drained":
            for name, mistake in _slow_soils(system):
                drainage.setdefault(name, f"materials.{name}: static stage {stage.name} {mistake}")
    return [*slopes.values(), *drainage.values(), *undrained_mistakes(model, section)]


def _static_systems(model: Model, section: Section) -> Iterator[tuple[BuildingStage, System]]:
    for stage, configuration in zip(model.stages, plan(model), strict=True):
        if isinstance(stage, BuildingStage):
            yield stage, System(section, configuration)


def _steep_slopes(system: System, pressed_edges: list[str]) -> Iterator[tuple[str, str]]:
    """Without cohesion a free surface has the factor tan(friction) / tan(slope), however low it is."""
    section = system.section
    if not section.self_weight:
        return
    faces = _unpressed_faces(system, pressed_edges)
    start, end, middle = section.mesh.points[section.mesh.face_nodes(faces)].transpose(1, 0, 2)
    # A cell lies to the left of its face, so level ground runs toward -x, and an overhang toward +x.
    run, rise = (start - end).T
    slope = np.degrees(np.arctan2(np.abs(rise), run))
    for number, (name, material) in enumerate(section.description.materials.items()):
        if not material.friction or material.shear_strength:
            continue
        steep = (section.cell_material[faces[:, 0]] == number) & (
            slope > material.friction + _ANGLE_TOLERANCE
        )
        if material.strength_gradient and material.strength_level is not None:
            steep &= middle[:, 1] >= material.strength_level
        if steep.any():
            steepest = np.argmax(slope * steep)
            x, y = middle[steepest]
            factor = np.tan(np.radians(material.friction)) / np.tan(np.radians(min(slope[steepest], 90)))
            yield (
                name,
                f"its free slope near ({x:.4g}, {y:.4g}) stands at {slope[steepest]:.3g} degrees, "
                f"steeper than its friction angle of {material.friction:g}. With no cohesion it cannot "
                f"stand: its safety factor is {factor:.2f}, though a coarse mesh may show more. "
                "Flatten it, or give a cohesion",
            )


def _unpressed_faces(system: System, pressed_edges: list[str]) -> Ints:
    """The free faces of the ground, less those that a pressure holds up."""
    section = system.section
    free = np.zeros_like(system.exposed)
    free[tuple(system.free_faces.T)] = True
    for edge in pressed_edges:
        free[tuple(section.edge(edge, "loads.on").T)] = False
    if body := structure_among(section):
        free[body.cells] = False
    return np.argwhere(free)


def _slow_soils(system: System) -> Iterator[tuple[str, str]]:
    """Saturated soil whose strength follows its effective stress, and which takes over a day to drain."""
    section = system.section
    for number, (name, material) in enumerate(section.description.materials.items()):
        cells = system.water.saturated & (section.cell_material == number)
        if not (material.friction and cells.any()):
            continue
        path = _drainage_path(system, material, cells)
        constrained = 2 * material.rigidity * (1 - material.poisson) / (1 - 2 * material.poisson)
        seconds = (
            _TIME_FACTOR
            * path**2
            / section.pore_water(material, vertical=True).consolidation_coefficient(constrained)
        )
        if seconds > _DAY:
            yield (
                name,
                f"loads it as if it were drained, but 90 % of its drainage takes about {_duration(seconds)}, "
                f"over a path of {path:.2g} m. Until then it may be far weaker than shown. "
                'For the short term, give the stage drainage = "undrained", '
                "or the soil an undrained_strength; or build over a ramp in a consolidation stage",
            )


def _drainage_path(system: System, material: Material, cells: Bools) -> float:
    """The longest way, m, from these cells to open water or freely draining soil; their height if neither."""
    section = system.section
    mesh = section.mesh
    permeability = section.by_cell(lambda other: other.permeability or 0.0) * system.active
    is_open = permeability >= _DRAIN_RATIO * (material.permeability or 0.0)
    is_dry = (permeability > 0) & ~system.water.saturated
    drains = section.nodes_of(is_open | is_dry)
    if system.water.table:
        drains[mesh.face_nodes(system.free_faces)] = True
    for edge in section.description.water.drained:
        drains[mesh.face_nodes(section.edge(edge, "water.drained"))] = True
    soil = mesh.points[section.nodes_of(cells)]
    if not drains.any():
        return float(np.ptp(soil[:, 1]))
    return float(np.max(KDTree(mesh.points[drains]).query(soil)[0]))


def _duration(seconds: float) -> str:
    """To two digits, which is all that the estimate deserves."""
    count, unit = (seconds / _DAY, "days") if seconds < _YEAR else (seconds / _YEAR, "years")
    return f"{count:.1f} {unit}" if count < 10 else f"{float(f'{count:.2g}'):,.0f} {unit}"
