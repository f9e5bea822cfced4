"""Small models whose answers are known, for the tests of each key of the model file.

Mark a test with `@pytest.mark.keys("Table", "key", ...)` for the keys whose effect it shows.
`test_every_key.py` fails for a key of the schema that has no such mark.
"""

import tomllib

import pytest

import fem

# A level layer, 10 m deep. Its shear wave travels at 100 m/s, and its constrained modulus is 60 MPa.
COLUMN = """
materials.soil = { shear_modulus = "20 MPa", poisson = 0.25, density = 2000 }
regions.soil = { material = "soil", polygon = [[0, -10], [1, -10], [1, 0], [0, 0]] }
mesh = { size = 1, cells = "quadrilaterals" }
supports = { bottom = "fixed", left = "periodic", right = "periodic" }
probes = { top = { at = [0.5, 0] }, middle = { at = [0.5, -5] }, base = { at = [0.5, -10] } }
stages = [{ name = "gravity", type = "static" }]
"""

# A weightless square of 1 m on rollers, in which a pressure on the top or the right gives a uniform stress.
SAMPLE = """
self_weight = false
materials.soil = { shear_modulus = "20 MPa", poisson = 0.25, density = 2000 }
regions.soil = { material = "soil", polygon = [[0, 0], [1, 0], [1, 1], [0, 1]] }
mesh = { size = 1, cells = "quadrilaterals" }
supports = { bottom = "roller", left = "roller" }
probes.corner = { at = [1, 1] }
stages = [{ name = "load", type = "static", loads = [{ type = "pressure", on = "top", value = "100 kPa" }] }]
"""

# A nearly rigid block of 24 t/m, 6 m wide and 2 m high, on a joint.
SLIDER = """
materials.concrete = { shear_modulus = "10 GPa", poisson = 0.2, density = 2000 }
regions.ground = { material = "concrete", polygon = [[-2, -1], [8, -1], [8, 0], [-2, 0]] }
regions.block = { material = "concrete", polygon = [[0, 0], [6, 0], [6, 2], [0, 2]] }
joints.base = { between = ["block", "ground"], static_friction = 0.5 }
structure.region = "block"
mesh = { size = 2, cells = "quadrilaterals" }
supports.bottom = "fixed"
stages = [{ name = "gravity", type = "static" }]
"""

# A nearly rigid caisson, 16 m wide, in 8 m of water with 4 m of freeboard. No wave here slides or lifts it.
CAISSON = """
materials.concrete = { shear_modulus = "100 GPa", poisson = 0.2, density = 4000 }
regions.ground = { material = "concrete", polygon = [[-4, -1], [20, -1], [20, 0], [-4, 0]] }
regions.caisson = { material = "concrete", polygon = [[0, 0], [16, 0], [16, 12], [0, 12]] }
joints.base = { between = ["caisson", "ground"], static_friction = 2 }
structure.region = "caisson"
water.level = 8
mesh = { size = 4, cells = "quadrilaterals" }
supports.bottom = "fixed"
stages = [{ name = "gravity", type = "static" }]
"""

_MATERIALS = """
[materials]
concrete = { shear_modulus = "10 GPa", poisson = 0.2, density = 2100 }
rubble = { shear_wave_velocity = 300, poisson = 0.3, density = 2000 }
sand = { shear_wave_velocity = 100, poisson = 0.3, density = 1900 }
"""

_WORKS = """
seabed_level = -12
tide_level = 0
caisson = { material = "concrete", width = 10, base_level = -10, crown_level = 2 }
mound = { material = "rubble", front_berm = 5, back_berm = 20 }
layers = [{ material = "sand", bottom_level = -20 }]
base_joint = { static_friction = 0.6 }
"""

BREAKWATER = f"{_MATERIALS}[breakwater]{_WORKS}"

QUAY_WALL = f"""{_MATERIALS}[quay_wall]{_WORKS}
fill = {{ material = "sand", lifts = 1 }}
back_joint = {{ friction_angle = 15 }}
"""

SEABED = """
[materials]
sand = { shear_modulus = "20 MPa", poisson = 0.3, density = 2000, porosity = 0.4, permeability = 0.01 }

[seabed]
layers = [{ material = "sand", thickness = 10 }]
wave = { height = 1, period = 6, depth = 5 }
"""


def pytest_configure(config):
    config.addinivalue_line("markers", "keys(table, *keys): the keys of the model file that a test covers")


class Variants:
    """One model, with values changed by dotted key. Each variant is run once, however many tests ask."""

    def __init__(self, text, folders):
        self._model = fem.Model(**tomllib.loads(text))
        self._folders = folders
        self._results = {}

    def model(self, changes=None):
        return self._model.with_values(changes or {})

    def run(self, changes=None):
        model = self.model(changes)
        text = model.to_toml()
        if text not in self._results:
            self._results[text] = fem.run(model, self._folders.mktemp("keys"), report=False)
        return self._results[text]


@pytest.fixture(scope="session")
def column(tmp_path_factory):
    return Variants(COLUMN, tmp_path_factory)


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    return Variants(SAMPLE, tmp_path_factory)


@pytest.fixture(scope="session")
def slider(tmp_path_factory):
    return Variants(SLIDER, tmp_path_factory)


@pytest.fixture(scope="session")
def caisson(tmp_path_factory):
    return Variants(CAISSON, tmp_path_factory)


@pytest.fixture(scope="session")
def breakwater(tmp_path_factory):
    return Variants(BREAKWATER, tmp_path_factory)


@pytest.fixture(scope="session")
def quay_wall(tmp_path_factory):
    return Variants(QUAY_WALL, tmp_path_factory)


@pytest.fixture(scope="session")
def seabed(tmp_path_factory):
    return Variants(SEABED, tmp_path_factory)
