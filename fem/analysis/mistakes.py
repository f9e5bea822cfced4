"""Input that is legal but probably not what was meant."""

from collections.abc import Iterator

import numpy as np

from fem.analysis.ground_mistakes import ground_mistakes
from fem.analysis.member_mistakes import member_mistakes
from fem.mechanics.section import Section
from fem.mechanics.structure import structure_among
from fem.model import DynamicStage, HarmonicStage, Material, Model, PressureLoad, SineMotion, Stage
from fem.model.unused import unused_keys
from fem.motions import ground_motion
from fem.motions.reading import bare_number_notes

_EARTHQUAKE_FREQUENCY = 10.0  # Hz: a record carries little above it
_LEAST_CELLS_PER_WAVE = 3
_CLEAR_DEPTHS = {"free-field": 1.0, "roller": 3.0, "fixed": 3.0}  # from a structure to a side
_IN_SI = "a bare number is in SI units"


def likely_mistakes(model: Model, section: Section) -> list[str]:
    """Warnings for a model, and the section that was built from it."""
    found = [*model.notes, *_drawing_notes(model), *unused_keys(model)]
    found += [f"mesh.file: {warning}" for warning in section.mesh.warnings]
    general = model.expanded()
    body = structure_among(section)
    structure = set(section.cell_material[body.cells].tolist()) if body else set()
    for number, (name, material) in enumerate(section.description.materials.items()):
        if number in section.cell_material:
            found += [
                f"materials.{name}: {mistake}"
                for mistake in _material_mistakes(material, number in structure)
            ]
    for stage in general.stages:
        found += [
            f"stages.{stage.name}: a pressure of {load.value:g} Pa is very small; {_IN_SI}"
            for load in stage.loads
            if isinstance(load, PressureLoad) and 0 < abs(load.value) < 200
        ]
        found += [f"stage {stage.name}: {note}" for note in _motion_notes(stage)]
    if frequency := _highest_frequency(model):
        found += [*_coarse_cells(section, frequency), *_near_sides(section)]
    return list(dict.fromkeys([*found, *ground_mistakes(general, section), *member_mistakes(section)]))


def _drawing_notes(model: Model) -> list[str]:
    """The gaps that were closed in a CAD drawing, and what of it was left out."""
    if model.drawing is None:
        return []
    from fem.model.expanding.drawing import traced  # loads ezdxf

    return [f"{model.drawing.file.name}: {note}" for note in traced(model, model.drawing).notes]


def _material_mistakes(material: Material, is_structure: bool) -> Iterator[str]:
    is_soil = material.yields or material.is_porous
    softest = 2e7 if is_structure and not is_soil else 5e5
    stiffest = 8e9 if is_soil else 5e11
    if not softest <= material.rigidity <= stiffest:
        kind = "soil" if is_soil else "a structure" if is_structure else "ground or concrete"
        yield (
            f"a shear modulus of {material.rigidity / 1e6:.4g} MPa is very "
            f"{'low' if material.rigidity < softest else 'high'} for {kind}, perhaps by a thousand; {_IN_SI}"
        )
    if not 300 <= material.bulk_density <= material.wet_density <= 9000:
        density = material.bulk_density if material.bulk_density < 300 else material.wet_density
        yield f"a density of {density:.4g} kg/m3 is unlikely, perhaps by a thousand; {_IN_SI}"
    if 0 < material.shear_strength < 500 and not (material.friction or material.strength_gradient):
        yield f"a strength of {material.shear_strength:g} Pa is very low, perhaps by a thousand; {_IN_SI}"
    if 0 < material.friction < 1.6:
        yield f"a friction_angle of {material.friction:g} degrees looks like radians or a coefficient"
    if material.is_porous and material.fluid_bulk_modulus < 3e6:
        yield f"a fluid_bulk_modulus of {material.fluid_bulk_modulus / 1e6:.4g} MPa is very low; {_IN_SI}"


def _motion_notes(stage: Stage) -> Iterator[str]:
    if isinstance(stage, DynamicStage):
        for motion, vertical in ((stage.motion, False), (stage.vertical_source, True)):
            if motion:
                yield from ground_motion(motion, vertical=vertical).notes
    if isinstance(stage, HarmonicStage):
        for motion in (stage.motion, stage.vertical_motion):
            if isinstance(motion, SineMotion):
                yield from bare_number_notes("amplitude", motion.amplitude)


def _highest_frequency(model: Model) -> float:
    """Of the shaking; zero where there is none."""
    works = model.quay_wall or model.breakwater or model.sheet_pile_wall or model.site
    frequencies = [0.0]
    for stage in model.stated_stages:
        if isinstance(stage, DynamicStage | HarmonicStage):
            for motion in filter(None, (stage.motion, stage.vertical_motion)):
                if isinstance(stage, HarmonicStage):
                    frequencies.append(stage.hertz)
                elif isinstance(motion, SineMotion):
                    frequencies.append(motion.frequency or 0.0)
                else:
                    frequencies.append(works.highest_frequency if works else _EARTHQUAKE_FREQUENCY)
    return max(frequencies)


def _coarse_cells(section: Section, frequency: float) -> Iterator[str]:
    cells = section.mesh.cells
    heights = np.ptp(section.mesh.points[np.where(cells >= 0, cells, cells[:, :1]), 1], axis=1)
    for number, (name, material) in enumerate(section.description.materials.items()):
        tallest = heights[section.cell_material == number].max(initial=0.0)
        wavelength = np.sqrt(material.rigidity / material.bulk_density) / frequency
        if tallest > wavelength / _LEAST_CELLS_PER_WAVE:
            yield (
                f"mesh: cells of {name} are up to {tallest:.3g} m high, too coarse for its shear wave of "
                f"{wavelength:.3g} m at {frequency:g} Hz; use a size of {wavelength / 5:.2g} m"
            )


def _near_sides(section: Section) -> Iterator[str]:
    body = structure_among(section)
    for side in ("left", "right"):
        kind = section.supports.get(side)
        if body is None or kind not in _CLEAR_DEPTHS or side not in section.mesh.edges:
            continue
        x, y = section.mesh.points[section.mesh.face_nodes(section.mesh.edges[side]).ravel()].T
        gap = body.front - x.max() if side == "left" else x.min() - body.back
        wanted = _CLEAR_DEPTHS[kind] * max(float(np.ptp(y)), body.height)
        if gap < wanted:
            yield (
                f"supports.{side}: this {kind} side is {gap:.3g} m from the structure, too near under "
                f"shaking; give it {wanted:.3g} m" + " or make it free-field" * (kind != "free-field")
            )
