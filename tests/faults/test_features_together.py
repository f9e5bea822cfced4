"""Where digging, kept loads, undrained soil, wall shapes and studies meet."""

import json
import math

import numpy as np
import pytest
from pytest import approx

import fem
from fem.analysis.accuracy.zone import zone_to_halve
from fem.analysis.mistakes import likely_mistakes
from fem.constants import GRAVITY
from fem.mechanics.meshing import build_section
from fem.studies.task import Task, packed
from fem.waves.goda import GodaWave, goda_pressures

SOIL = {"shear_modulus": 2e7, "poisson": 0.3, "density": 2000}
CLAY = SOIL | {
    "model": "mohr-coulomb",
    "friction_angle": 25,
    "cohesion": 5e3,
    "porosity": 0.4,
    "permeability": 1e-9,
}
CONCRETE = {"shear_modulus": 1e10, "poisson": 0.2, "density": 4000}
BOX = {"bottom": "fixed", "left": "roller", "right": "roller"}
UNDRAINED = {"drainage": "undrained"}


def box(left, bottom, right, top, material="soil"):
    return {"material": material, "polygon": [(left, bottom), (right, bottom), (right, top), (left, top)]}


def static(name, *loads, **keys):
    return {"name": name, "type": "static", "loads": loads, **keys}


def pressure(edge, value, **keys):
    return {"type": "pressure", "on": edge, "value": value, **keys}


def ground(stages, soil=SOIL, **tables):
    defaults = {"regions": {"ground": box(0, -4, 8, 0)}, "mesh": {"size": 2}, "supports": BOX}
    return fem.Model(materials={"soil": soil}, stages=stages, accuracy="draft", **defaults | tables)


def test_a_kept_pressure_does_not_spread_to_ground_that_digging_lays_bare(tmp_path):
    regions = {"ground": box(0, -4, 8, 0), "heap": box(4, 0, 6, 1), "bank": box(6, 0, 8, 1)}
    tables = {"regions": regions, "edges": {"yard": [(0, 0), (8, 0)]}, "self_weight": False}
    stages = [static("load", pressure("yard", 1e4)), static("dig", remove=["heap"])]
    fem.run(ground([*stages, static("more", remove=["bank"])], **tables), tmp_path, report=False)
    later = ground([*stages, static("rest"), static("more", remove=["bank"])], **tables)
    results = fem.run(later, tmp_path, report=False, resume=True)
    assert results.summary["kept"] == ["load", "dig"]
    assert [results[name].summary["load"][1] for name in results] == approx([-4e4] * 4)


def test_a_kept_pressure_stays_on_a_slab_when_the_soil_under_it_goes(tmp_path):
    tables = {
        "regions": {"ground": box(2, -4, 8, 0), "cut": box(0, -4, 2, 0)},
        "edges": {"deck": [(0, 0), (8, 0)]},
        "plates": {"deck": {"along": "deck", "bending_stiffness": 1e9, "axial_stiffness": 4e9, "mass": 0}},
        "supports": {"bottom": "fixed"},
    }
    stages = [static("load", pressure("deck", 1e4)), static("scour", remove=["cut"])]
    scoured = fem.run(ground(stages, self_weight=False, **tables), tmp_path, report=False)["scour"]
    assert scoured.summary["load"][1] == approx(-8e4)
    assert scoured.summary["plates"]["deck"]["moment"] >= 0.999 * 1e4 * 2**2 / 2


def test_a_footing_on_undrained_clay_bears_prandtls_load(tmp_path):
    """The clay keeps the mean stress s that the surcharge gave it, so c_u = c cos(phi) + s sin(phi)."""
    mean = 5e4 * (1 + 0.3 / 0.7) / 2

    def capacity(factor):
        angle = math.atan(math.tan(math.radians(25)) / factor)
        return (2 + math.pi) * (5e3 / factor * math.cos(angle) + mean * math.sin(angle))

    stages = [
        static("surcharge", pressure("top", 5e4)),
        static("footing", pressure("footing", capacity(1.2)), **UNDRAINED),
        {"name": "safety", "type": "safety", **UNDRAINED},
    ]
    tables = {
        "regions": {"ground": box(0, -2, 4, 0)},
        "edges": {"footing": [(0, 0), (1, 0)]},
        "mesh": {"size": 0.33, "cells": "quadrilaterals"},
    }
    results = fem.run(ground(stages, CLAY, self_weight=False, **tables), tmp_path, report=False)
    assert results["safety"].summary["safety_factor"] == approx(1.2, rel=0.05)


@pytest.mark.parametrize(
    ("soil", "stage", "words"),
    [
        ({"dilation_angle": 5}, {"type": "safety", **UNDRAINED}, "dilates undrained"),
        ({"dilation_angle": 5, "free_draining": True}, {"type": "safety", **UNDRAINED}, None),
        ({"dilation_angle": 5}, {"type": "safety"}, None),
        ({}, {"type": "static", "water": {"level": -2}, **UNDRAINED}, "falls 3 m"),
        ({}, {"type": "static", "water": {"level": 0}, **UNDRAINED}, None),
        ({}, {"type": "consolidation", "water": {"level": -2}, "duration": "1 day"}, "falls 3 m"),
        (
            {"permeability": 1e-3},
            {"type": "consolidation", "water": {"level": -2}, "duration": "1 day"},
            None,
        ),
    ],
)
def test_soil_that_is_too_strong_undrained_is_named(soil, stage, words):
    model = ground([static("weight"), {"name": "quick", **stage}], CLAY | soil, water={"level": 1})
    warnings = [each for each in likely_mistakes(model, build_section(model)) if "in stage quick" in each]
    assert [words in each for each in warnings] == ([True] if words else [])


def test_a_slope_that_digging_lays_bare_is_halved(tmp_path):
    regions = {
        "ground": {"material": "soil", "polygon": [(0, -4), (8, -4), (8, 0), (6, 0), (2, -2), (0, -2)]},
        "cut": {"material": "soil", "polygon": [(0, -2), (2, -2), (6, 0), (0, 0)]},
    }
    strong = SOIL | {"model": "mohr-coulomb", "cohesion": 1e6, "tensile_strength": 1e6}
    model = ground([static("weight"), static("dig", remove=["cut"])], strong, regions=regions)
    section = build_section(model)
    zone = zone_to_halve(section, fem.run(model, tmp_path, report=False))
    x, y = section.centroids[zone].T
    assert zone.any()
    assert np.all((x > 1) & (x < 7) & (y < (x - 6) / 2) & (y > (x - 6) / 2 - 2))


def test_a_wave_pushes_a_hollow_caisson_with_a_kerb_as_it_does_a_solid_one(tmp_path):
    parts = {
        "floor": (0, 0, 16, 2),
        "front": (0, 2, 4, 12),
        "back": (12, 2, 16, 10),
        "deck": (4, 9, 12, 10),
        "kerb": (14, 10, 16, 11),
    }
    wave = {"height": 6, "period": 10, "depth": 12, "berm_depth": 5, "berm_width": 10}
    model = fem.Model(
        materials={"soil": CONCRETE},
        regions={"ground": box(-4, -1, 20, 0)} | {name: box(*corners) for name, corners in parts.items()},
        joints={"base": {"between": ["floor", "ground"], "static_friction": 2}},
        structure={"region": "floor"},
        water={"level": 8},
        mesh={"size": 4},
        supports={"bottom": "fixed"},
        stages=[static("weight"), static("wave", {"type": "goda", **wave})],
    )
    push = fem.run(model, tmp_path, report=False)["wave"].summary["joints"]["base"]["shear_force"]
    formula = goda_pressures(GodaWave(**wave, base_depth=8, freeboard=4, width=16))
    assert abs(push) == approx(formula.crest.horizontal_force, rel=5e-3)


def test_a_heel_under_soil_bears_as_a_solid_wall_of_the_same_weight_does(tmp_path):
    """The wall is as dense as the fill, and its back is smooth, so the two are one rigid body."""

    def bearing(folder, **caisson):
        works = {
            "seabed_level": 0,
            "caisson": {"material": "concrete", "base_level": 0, "crown_level": 10, **caisson},
            "layers": [{"material": "sand", "bottom_level": -10}],
            "fill": {"material": "sand", "lifts": 1},
            "base_joint": {"static_friction": 0.6},
            "back_joint": {"friction_angle": 0},
            "front_width": 24,
            "back_width": 36,
        }
        model = fem.Model(
            materials={"concrete": CONCRETE | {"density": 2000}, "sand": SOIL | {"friction_angle": 40}},
            quay_wall=works,
            pseudo_static={"quake": {"coefficient": 0.05}},
            mesh={"size": 8},
        )
        stages = fem.run(model, tmp_path / folder, report=False).summary["stages"]
        return list(stages.values())[-1]["pseudo_static"]["situations"]["quake"]["checks"]["bearing"]

    solid = bearing("solid", width=11)
    assert bearing("heel", width=8, heel={"width": 3, "height": 1})["factor"] == approx(
        solid["factor"], rel=0.01
    )


def test_the_record_of_a_site_travels_with_its_case(tmp_path):
    record = tmp_path / "record.txt"

    def task(peak):
        np.savetxt(record, [(0.01 * step, peak * GRAVITY * math.sin(step)) for step in range(50)])
        motion = {"type": "record", "file": record, "unit": "m/s2"}
        site = {"layers": [{"material": "soil", "thickness": 5}], "motion": motion}
        return Task.of(fem.Model(materials={"soil": SOIL}, site=site), packed)

    first = task(0.1)
    assert first.files[json.loads(first.text)["site"]["motion"]["file"]] == record.read_bytes()
    assert task(0.2).digest != first.digest
