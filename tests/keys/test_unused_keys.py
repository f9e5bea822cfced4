"""A stated key that nothing reads is named in a warning, and the warning is true: the results do not move."""

import re

import pytest
from pytest import approx

import fem

SELF_WEIGHT = {"name": "gravity", "type": "static"}
SHAKE = {"name": "shake", "type": "harmonic", "frequency": 1, "motion": {"type": "sine", "amplitude": 1}}
KICK = {"name": "kick", "type": "dynamic", "duration": 0.05, "time_step": 0.01, "initial_velocity": 0.1}
SAFETY = {"name": "safety", "type": "safety"}
PRESSURE = {"type": "pressure", "on": "top", "value": 1e4}
GODA = {"type": "goda", "height": 4, "period": 10, "depth": 8, "berm_depth": 8, "berm_width": 0}
WAVE = {"type": "wave", "on": "top", "height": 1, "period": 6, "depth": 5}
FILL = {"material": "fill", "polygon": [[0, 0], [1, 0], [1, 1], [0, 1]]}
SOIL = {"shear_modulus": 20e6, "poisson": 0.25, "density": 2000}
POROUS = {"materials.soil.porosity": 0.4, "materials.soil.permeability": 1e-4}
SAND = {"materials.soil.model": "mohr-coulomb", "materials.soil.friction_angle": 35}
COARSE = {"mesh.size": 20}


def under(place, **keys):
    return {f"{place}.{key}": value for key, value in keys.items()}


def loaded(load, **timing):
    return {"stages": [SELF_WEIGHT, {"name": "wave", "type": "static", "loads": [load], **timing}]}


# Each case: the model, the changes that set the scene, and the keys that have no effect in it.
CASES = {
    "elastic material": (
        "column",
        {},
        under("materials.soil", friction_angle=30, cohesion=1e3, dilation_angle=10, tensile_strength=500),
    ),
    "elastic clay": (
        "slider",
        {},
        under("materials.concrete", undrained_strength=1e3, strength_gradient=10, strength_level=0),
    ),
    "keys without their partners": (
        "column",
        SAND,
        under("materials.soil", reference_pressure=5e4, strength_level=-2, tensile_strength=1e3),
    ),
    "dry and still": (
        "column",
        {},
        under("materials.soil", damping=0.05, fluid_bulk_modulus=1e8, saturated_density=2200),
    ),
    "drained": ("column", POROUS, under("materials.soil", fluid_bulk_modulus=1e8, at_rest_coefficient=0.8)),
    "small vibrations": ("column", {"stages": [SHAKE]}, SAND),
    "added after k0": (
        "column",
        {
            "materials.fill": SOIL,
            "regions.fill": FILL,
            "stages": [
                SELF_WEIGHT | {"initial_stress": "k0"},
                {"name": "fill", "type": "static", "add": ["fill"]},
            ],
        },
        {"materials.fill.at_rest_coefficient": 0.8},
    ),
    "above the water": ("column", {"water.level": -10}, POROUS | {"materials.soil.saturated_density": 2200}),
    "water below all": ("slider", {}, {"water.level": -5}),
    "stuck joint": (
        "slider",
        {"stages": [SHAKE]},
        under("joints.base", cohesion=1e3, residual_friction=0.2) | {"limits": {"slide": 0.1}},
    ),
    "sliding joint alone": (
        "slider",
        {"stages": [*loaded({"type": "seismic", "coefficient": 0.2})["stages"], SAFETY]},
        {"stages.safety.tolerance": 0.5},
    ),
    "built after shaking": (
        "column",
        {"stages": [SELF_WEIGHT, KICK, {"name": "repair", "type": "static"}]},
        {"stages.repair.construction": True},
    ),
    "spare material": ("column", {}, {"materials.spare": SOIL}),
    "weightless": ("sample", {}, {"stages.load.initial_stress": "k0"}),
    "dry joint of one strength": (
        "slider",
        {"stages": [SELF_WEIGHT, KICK]},
        under("joints.base", drained=True, heals=False, weakening="point"),
    ),
    "elastic and undamped": (
        "column",
        {"stages": [SELF_WEIGHT, KICK]},
        {"stages.gravity.tolerance": 0.1} | under("stages.kick", tolerance=0.1, damping_frequency=3),
    ),
    "no water": (
        "column",
        {"stages": [SHAKE]},
        under("water", hydrodynamic=True, density=1030, drained=["top"]),
    ),
    "still water": ("slider", {"water.level": 1}, {"water.hydrodynamic": False}),
    "static storm": (
        "caisson",
        loaded(GODA),
        under("stages.wave.loads.0", shape="storm", waves=3, seed=2, pulse_duration=1, significant_height=3),
    ),
    "static history": (
        "caisson",
        loaded(GODA),
        under("stages.wave.loads.0", shape="history", history=[[0, 0], [1, 2]]),
    ),
    "sine in time": (
        "caisson",
        loaded(GODA, type="dynamic", time_step=0.5),
        under("stages.wave.loads.0", phase="trough", seed=2, significant_height=3),
    ),
    "bonded caisson": ("caisson", loaded(GODA) | {"joints": {}}, {"stages.wave.loads.0.uplift": "goda"}),
    "static standing wave": ("sample", loaded(WAVE), {"stages.wave.loads.0.standing": True}),
    "its shear": ("sample", loaded(WAVE | {"standing": True}), {"stages.wave.loads.0.shear_ratio": 0.2}),
    "static breakwater": (
        "breakwater",
        COARSE | {"breakwater.wave": {"height": 3, "period": 10, "analysis": "static"}},
        under("breakwater", **{"wave.time_step": 0.1, "wave.waves": 2, "mound.trench_slope": 3})
        | {"breakwater.base_joint.heals": False},
    ),
    "mound in a trench": (
        "breakwater",
        COARSE | {"breakwater.caisson.base_level": -12, "breakwater.mound.bottom_level": -14},
        under("breakwater.mound", slope=3, back_slope=1),
    ),
    "harmonic seabed": ("seabed", {}, under("seabed", periods=3, time_step=0.1)),
}

# Each case: the model, its own tables that take the place of the section's keys, and those keys.
REPLACED = {
    "quay wall": (
        "quay_wall",
        {
            "water": {"level": -1, "residual_level": 0},
            "supports": {"bottom": "fixed", "left": "roller", "right": "roller"},
            "joints": {
                "base": {"between": ["caisson", "mound"], "static_friction": 0.5},
                "back": {"between": ["caisson", "fill-1"], "static_friction": 0.2},
            },
            "stages": [{"name": "surcharge", "type": "static", "construction": True, "loads": []}],
        },
        under(
            "quay_wall",
            tide_level=1,
            residual_level=1.5,
            bottom="absorbing",
            sides="free-field",
            surcharge=1e4,
        )
        | under("quay_wall", base_joint={"static_friction": 0.1}, back_joint={"static_friction": 0.1}),
    ),
    "breakwater": (
        "breakwater",
        {
            "breakwater.wave": {"height": 3, "period": 10},
            "stages": [{"name": "wave", "type": "dynamic", "time_step": 0.2, "loads": [GODA]}],
        },
        under("breakwater.wave", height=5, period=8, time_step=0.1),
    ),
    "seabed": (
        "seabed",
        {
            "seabed.analysis": "consolidation",
            "stages": [
                {"name": "wave", "type": "consolidation", "duration": 6, "time_step": 0.2, "loads": [WAVE]}
            ],
        },
        under("seabed", periods=3, time_step=0.1) | {"seabed.wave.height": 2},
    ),
}


def named_as_unused(warnings):
    matches = [re.fullmatch(r"(.+?): (?:has|have) no effect, as .+", warning) for warning in warnings]
    return {key for match in matches if match for key in match[1].split(", ")}


@pytest.mark.parametrize("case", CASES)
def test_a_key_with_no_effect_is_named_and_changes_nothing(request, case):
    name, scene, keys = CASES[case]
    variants = request.getfixturevalue(name)
    plain = variants.run(scene)
    stated = variants.run(scene | keys)
    assert named_as_unused(stated.warnings) - named_as_unused(plain.warnings) == set(keys)
    for stage in plain.stages:
        before = plain[stage].frame().point_data["displacement"]
        assert stated[stage].frame().point_data["displacement"] == approx(before, rel=1e-9, abs=1e-15)


@pytest.mark.parametrize("case", REPLACED)
def test_a_key_of_a_section_is_named_where_the_models_own_table_takes_its_place(request, case):
    name, tables, keys = REPLACED[case]
    variants = request.getfixturevalue(name)
    model = variants.model(COARSE | tables | keys)
    assert named_as_unused(fem.check(model).warnings) == set(keys)
    assert model.expanded().to_toml() == variants.model(COARSE | tables).expanded().to_toml()


def test_a_refinement_that_is_no_finer_than_the_mesh_is_named(column):
    results = column.run({"mesh.refine": [{"on": "top", "size": 2}]})
    assert named_as_unused(results.warnings) == {"mesh.refine.0"}
    assert results.summary["cells"] == column.run().summary["cells"]


def test_a_pressure_on_a_supported_edge_is_named(sample):
    results = sample.run({"stages.load.loads.0.on": "left"})
    assert named_as_unused(results.warnings) == {"stages.load.loads.0.value"}
    assert results["load"].frame().point_data["displacement"] == approx(0, abs=1e-12)


@pytest.mark.parametrize(("stated", "found", "warnings"), [(0.15, 1 / 3, 1), (0.4, 0.4, 0), (5, 3, 1)])
def test_a_k0_beyond_rankines_bounds_is_named(column, stated, found, warnings):
    sand = under("materials.soil", model="mohr-coulomb", friction_angle=30, at_rest_coefficient=stated)
    results = column.run(sand | {"stages.gravity.initial_stress": "k0"})
    stress = results["gravity"].frame().cell_data["effective_stress"]
    assert stress[:, 0] / stress[:, 1] == approx(found, rel=0.01)
    assert (
        sum("at_rest_coefficient: its friction bears only" in text for text in results.warnings) == warnings
    )


@pytest.mark.parametrize(
    ("load", "named"),
    [
        (GODA | {"waves": 3}, ["waves"]),
        (GODA | {"waves": 2}, []),
        (GODA | {"shape": "history", "history": [[0, 0], [30, 1]]}, ["history"]),
        (PRESSURE | {"history": [[0, 0], [25, 0], [30, 1]]}, ["history"]),
        (PRESSURE | {"history": [[0, 0], [10, 1], [1000, 1]]}, []),
    ],
)
def test_a_load_that_outlasts_its_stage_is_named(caisson, load, named):
    results = caisson.run(loaded(load, type="consolidation", duration=20, time_step=5))
    assert re.findall(r"loads\.0\.(\w+): the stage's duration", " ".join(results.warnings)) == named


def test_a_default_of_zero_or_false_that_is_written_out_asks_for_nothing(slider):
    changes = under("materials.concrete", damping=0, dilation_angle=0) | {"joints.base.drained": False}
    assert named_as_unused(slider.run(changes).warnings) == set()


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("column", SAND | under("materials.soil", dilation_angle=5, cohesion=2e3, tensile_strength=1e3)),
        ("column", SAND | {"stages.gravity.tolerance": 1e-4}),
        ("column", under("materials.soil", stiffness_exponent=0.5, reference_pressure=5e4)),
        ("column", {"materials.soil.at_rest_coefficient": 0.8, "stages.gravity.initial_stress": "k0"}),
        ("column", {"materials.soil.saturated_density": 2200, "water.level": -4, "water.density": 1030}),
        (
            "column",
            POROUS | {"materials.soil.fluid_bulk_modulus": 1e8, "water.drained": ["top"], "stages": [SHAKE]},
        ),
        (
            "column",
            {"materials.soil.damping": 0.05, "stages": [SELF_WEIGHT, KICK | {"damping_frequency": 3}]},
        ),
        ("slider", under("joints.base", residual_friction=0.3, heals=False, weakening="point")),
        (
            "slider",
            loaded({"type": "seismic", "coefficient": 0.1}) | under("water", level=1, hydrodynamic=False),
        ),
        ("caisson", loaded(GODA | {"phase": "trough", "significant_height": 3, "seabed_slope": 0.1})),
        (
            "caisson",
            loaded(
                GODA | {"shape": "storm", "seed": 2, "significant_height": 3}, type="dynamic", time_step=1
            ),
        ),
    ],
)
def test_a_key_that_acts_is_not_named(request, name, changes):
    assert named_as_unused(request.getfixturevalue(name).run(changes).warnings) == set()
