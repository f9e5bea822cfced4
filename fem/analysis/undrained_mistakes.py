"""Soil that has no time to drain, and that the analysis makes stronger than it is."""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Bools
from fem.mechanics.section import Section
from fem.model import ConsolidationStage, Material, Model, Stage
from fem.model.plan import Configuration, plan


def undrained_mistakes(model: Model, section: Section) -> list[str]:
    """Warnings that name the first stage at fault. A material gets at most one of each kind."""
    found: dict[tuple[str, str], str] = {}
    configurations = plan(model)
    befores = (*configurations[:1], *configurations[:-1])
    for stage, before, after in zip(model.stages, befores, configurations, strict=True):
        for name, material, cells in _frictional_soils(section, before, after):
            for kind, mistake in (
                ("dilation", _dilation(stage, material, cells & _submerged(section, after))),
                ("drawdown", _drawdown(stage, material, _fall(section, cells, before, after))),
            ):
                if mistake:
                    found.setdefault((name, kind), f"materials.{name}: in stage {stage.name}, {mistake}")
    return list(found.values())


def _frictional_soils(
    section: Section, before: Configuration, after: Configuration
) -> Iterator[tuple[str, Material, Bools]]:
    """Those whose strength follows their pore pressure, with their cells that stand all through a stage."""
    standing = section.cells_in(*(before.regions & after.regions))
    for number, (name, material) in enumerate(section.description.materials.items()):
        if material.yields and material.friction and material.is_porous:
            yield name, material, standing & (section.cell_material == number)


def _submerged(section: Section, configuration: Configuration) -> Bools:
    if section.table is None:
        return np.ones(len(section.areas), dtype=bool)
    return section.table.at(configuration).depth(section.centroids) > 0


def _fall(section: Section, cells: Bools, before: Configuration, after: Configuration) -> float:
    """The most that the table falls, m, over those of the cells that it leaves dry."""
    dried = section.centroids[cells & _submerged(section, before) & ~_submerged(section, after)]
    if section.table is None or not len(dried):
        return 0.0
    return float(np.max(section.table.at(before).depth(dried) - section.table.at(after).depth(dried)))


def _is_undrained(stage: Stage, material: Material) -> bool:
    return getattr(stage, "drainage", None) == "undrained" and not material.free_draining


def _dilation(stage: Stage, material: Material, saturated: Bools) -> str | None:
    if not (material.dilation_angle and saturated.any() and _is_undrained(stage, material)):
        return None
    return (
        "it dilates undrained, so it gains strength by suction until its water cavitates, and may seem "
        "several times as strong as it is. Leave dilation_angle at 0, or say free_draining = true"
    )


def _drawdown(stage: Stage, material: Material, fall: float) -> str | None:
    """Under its own weight, pore water sinks at the permeability over the porosity."""
    speed = (material.vertical_permeability or material.permeability or 0.0) / (material.porosity or 1.0)
    is_too_quick = isinstance(stage, ConsolidationStage) and fall > speed * (stage.ramp or stage.duration)
    if not (fall and (is_too_quick or _is_undrained(stage, material))):
        return None
    return (
        f"the water table falls {fall:.3g} m in it, faster than it can drain. The soil above the new table "
        "is taken as dry at once, with no pore pressure, so it may be far weaker than shown. "
        "Behind a structure, keep the residual_level where it was; or give the soil an undrained_strength"
    )
