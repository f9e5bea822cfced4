import pickle
import re
from pathlib import Path

import numpy as np
import pytest

from fem.errors import InputError
from fem.model import DynamicStage, Joint, Material, Model, Region, load_model, parse_setting

SINE = {"type": "sine", "amplitude": 1}
WAVE = {"type": "wave", "on": "top", "height": 1, "period": 7, "depth": 4}
GODA = {"type": "goda", "height": 5, "period": 9, "depth": 8, "berm_depth": 5, "berm_width": 4}
PERIODIC = {"supports.left": "periodic", "supports.right": "periodic"}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"materials.rock.poison": 0.2}, "materials.rock.poison: unknown key; did you mean 'poisson'"),
        ({"materials.rock.poisson": None}, "materials.rock.poisson: is missing"),
        ({"materials.rock.poisson": 0.5}, "poisson: should be less than or equal to 0.499"),
        ({"materials.rock.density": float("nan")}, "density: nan is not a finite number"),
        ({"materials.rock.density": True}, "density: true is not a finite number"),
        ({"materials.rock.density": 10**400}, "not a finite number"),
        ({"materials.rock.density": "18 kN/m3"}, "density: 'kN/m3' does not convert to kg/m3"),
        ({"materials.rock.young_modulus": 1e9}, "cannot be given together with young_modulus"),
        ({"materials.rock.porosity": 0.3}, "permeability: is missing"),
        ({"materials.rock.model": "mohr-coulomb"}, "needs friction_angle"),
        ({"materials.rock.strength_gradient": 1e3}, "strength_level: is missing"),
        ({"materials.rok.density": 2000}, "did you mean 'rock'"),
        ({"materials.sand.porosity": 1}, "porosity: should be less than 1"),
        ({"materials.sand.permeability": 0}, "permeability: should be greater than 0"),
        ({"materials.sand.dilation_angle": 40}, "dilation_angle: should be at most"),
        ({"materials.sand.undrained_strength": 4e4}, "undrained_strength: cannot be given together"),
        ({"materials.sand.saturated_density": 1000}, "not the buoyant one"),
        ({"materials.sand.saturated_density": 2, "materials.sand.density": 1.8}, "A bare number is SI"),
        ({"regions.block.material": "concret"}, "regions.block.material: there is no material 'concret'"),
        ({"regions.block.polygon": None}, "regions.block.polygon: is missing"),
        ({"regions.block.polygon.1": [1, "x"]}, "toml: regions.block.polygon.1.1: 'x' is not a number"),
        ({"joints.base.residual_friction": 0.9}, "joints.base.residual_friction: "),
        ({"joints.base.residual_cohesion": 1}, "residual_cohesion: should be at most"),
        ({"joints.base.between.1": "grund"}, "The real names are: ground, block"),
        ({"joints.base.heals": 1}, "heals: should be true or false"),
        ({"mesh.size": None}, "mesh.size: is missing"),
        ({"mesh.size.x": 1}, "has no keys"),
        ({"mesh.unit": "mm"}, "mesh.unit: "),
        ({"mesh": {"file": "a.msh"}}, "polygon: cannot go with mesh.file"),
        ({"edges.top": [[0, 0], [1, 0]]}, "edges.top: already names"),
        ({"supports.botom": "fixed"}, "did you mean 'bottom'"),
        ({"supports.left": "periodic"}, 'supports.right: should be "periodic"'),
        ({"supports.left": "absorbing"}, "only on bottom"),
        ({"supports.bottom": "free-field"}, "only on left and right"),
        ({"water.residual_level": 1}, "water.residual_level: needs"),
        ({"limits.slide": 0.3}, "limits: apply to the structure"),
        ({"stages.gravity": None}, "stages.quake: needs a static stage"),
        ({"stages.qake.duration": 1}, "did you mean 'quake'"),
        ({"stages.gravity.duration": 1}, "stages.gravity.duration: unknown key"),
        ({"stages.gravity.type": "statik"}, "did you mean 'static'"),
        ({"stages.gravity.add": ["block", "block"]}, "added twice"),
        ({"stages.quake.name": "GRAVITY"}, "is used twice"),
        ({"stages.quake.motion": None}, "stages.quake.duration: is missing"),
        ({"stages.quake.motion": SINE}, "stages.quake.motion.frequency: is missing"),
        ({"stages.quake.motion.peak": 3}, "stages.quake.motion.peak: cannot be given together with scale"),
        ({"stages.quake.motion.unit": "cm"}, "motion.unit: 'cm' is not a unit of acceleration"),
        ({"stages.quake.beta": 0.25, "stages.quake.gamma": 0.6}, "to be stable"),
        ({"stages.quake.duration": 100, "stages.quake.time_step": 1e-9}, "the limit is 10,000,000"),
        ({"stages.quake.loads": [GODA]}, "needs a [structure] and a water.level"),
        ({"stages.quake.loads": [WAVE], **PERIODIC}, "41.4312 m, does not fit periodic sides 18 m apart"),
        ({"stages.quake": {"name": "h", "type": "harmonic", "period": 6, "loads": [WAVE]}}, "loads.0.period"),
        (
            {"materials.rock.model": "mohr-coulomb", "materials.rock.friction_angle": 40, "water.level": 0},
            "materials.rock.porosity: is missing",
        ),
    ],
)
def test_a_fault_is_named_with_its_file_and_key(block, values, message):
    with pytest.raises(InputError, match=re.escape(message)) as fault:
        block.with_values(values)
    assert str(fault.value).startswith(str(block.source))


@pytest.mark.parametrize(
    "name", ["", "..", "a/b", "a\\b", "C:", "nul", "COM1.txt", "end.", "x" * 81, "地" * 70]
)
def test_a_stage_name_must_be_safe_as_a_folder(block, name):
    with pytest.raises(InputError, match=r"\.name: "):
        block.with_values({"stages.quake.name": name})


def test_names_may_be_japanese_and_hold_dots(block):
    named = block.with_values({"stages.quake.name": "地震 0.4"}).with_values({"stages.地震 0.4.duration": 2})
    assert named.stages[1].duration == 2


def test_resolved_properties():
    soil = Material(young_modulus=2.6e7, poisson=0.3, unit_weight="1.8 tf/m3", undrained_strength="40 kPa")
    assert (soil.rigidity, soil.wet_density, soil.shear_strength) == pytest.approx((1e7, 1800, 4e4))
    assert Material(shear_wave_velocity=100, poisson=0.3, density=1500).rigidity == 1.5e7
    joint = Joint(along="top", friction_angle=45, residual_friction=0.8, cohesion=5)
    assert (joint.static_coefficient, joint.residual_coefficient) == pytest.approx((1, 0.8))
    assert joint.cohesion_after_slip == 5
    assert DynamicStage(name="a", duration=1, initial_velocity="5 cm/s").initial_velocity == (0.05, 0)


def test_python_objects_are_checked_like_the_file(block):
    with pytest.raises(InputError, match="Material: density"):
        Material(shear_modulus=1, poisson=0.3, density=-1)
    ground = Region(material="rock", polygon=np.array([[0, 0], [1, 0], [0, 1]]))
    with pytest.raises(InputError, match=r"Model: mesh\.size"):
        Model(materials=block.materials, regions={"ground": ground}, mesh={"size": 0})


@pytest.mark.parametrize("name", ["block", "berth", "breakwater", "seabed"])
def test_a_model_survives_writing_and_pickling(request, load, name):
    model = request.getfixturevalue(name)
    assert load(model.to_toml()) == model == pickle.loads(pickle.dumps(model))
    assert load(model.expanded().to_toml()) == model.expanded()
    assert model.with_values({"title": "other"}) != model


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_windows_files_load_alike(load, block, block_text, encoding):
    assert load(block_text.replace("\n", "\r\n").encode(encoding)) == block


@pytest.mark.parametrize("path", [r'"my data\new.csv"', r'"my data\\new.csv"', r"'my data\new.csv'"])
def test_paths_start_from_the_file_and_may_hold_backslashes(load, block_text, tmp_path, path):
    assert load(block_text.replace('"old.csv"', path)).stages[1].motion.file == tmp_path / "my data/new.csv"


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ('title = "岸壁"'.encode("shift-jis"), "Shift-JIS"),
        ('title = "quay"'.encode("utf-16-le"), "UTF-16"),
        ("[materials.砂]", "in quotes"),
        ("[mesh]\nsize = 50 cm\n", "with its unit in quotes"),
        ("[mesh]\nsize = 0,5\n", "decimal point"),
    ],
)
def test_an_unreadable_file_gets_advice(load, text, advice):
    with pytest.raises(InputError, match=advice):
        load(text)


def test_a_missing_file_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        load_model(tmp_path / "none.toml")


def test_settings_are_read_as_toml_or_text(block):
    texts = [
        "mesh.size=.5",
        "stages.quake.time_step = 5 ms",
        "joints.base.heals=false",
        "stages.quake.motion.unit=",
    ]
    model = load_model(block.source, dict(map(parse_setting, texts)))
    assert (model.mesh.size, model.stages[1].time_step, model.joints["base"].heals) == (0.5, 0.005, False)
    assert model.stages[1].motion.unit is None
    with pytest.raises(InputError, match="KEY=VALUE"):
        parse_setting("mesh.size")


def test_a_new_record_inherits_nothing(block):
    motion = block.with_record("new.at2", "0.5 g").stages[1].motion
    assert (motion.file, motion.unit, motion.scale) == (Path.cwd() / "new.at2", None, None)
    assert motion.peak == pytest.approx(4.903325)


def test_a_record_needs_exactly_one_stage(block):
    again = DynamicStage(name="aftershock", motion=block.stages[1].motion)
    with pytest.raises(InputError, match="quake, aftershock"):
        block.with_values({"stages": [*block.stages, again]}).with_record("new.at2")
    with pytest.raises(InputError, match="no stage"):
        block.with_values({"stages.quake": None}).with_record("new.at2")
