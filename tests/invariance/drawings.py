"""Random quay walls and breakwaters, with the parts that real drawings show, all elastic and coarse."""

import random

import fem

_SOIL = {"poisson": 0.3, "density": 2000, "porosity": 0.4, "permeability": 0.01}
MATERIALS = {
    "concrete": {"shear_modulus": 5e9, "poisson": 0.2, "density": 2200},
    "rubble": {"shear_modulus": 2e8, **_SOIL},
    "sand": {"shear_modulus": 8e7, **_SOIL},
}
SEABED = -10.0
_LEVELS = ("level", "levels")


def draw_works(seed):
    """The kind of section of a seed, and its table."""
    pick = random.Random(seed).choice
    kind = pick(["quay_wall", "quay_wall", "breakwater"])
    base = SEABED + pick([-1.6, -0.5, 0.0, 2.0])
    table = {
        "seabed_level": SEABED,
        "tide_level": 0.0,
        "highest_frequency": 1,
        "front_width": 35,
        "back_width": 45,
        "layers": [
            {"material": "sand", "bottom_level": -17.0, "dip": pick([0, 3, -4, 14])},
            {"material": "rubble", "bottom_level": -34.0},
        ],
        "base_joint": {"static_friction": 0.7},
        **_wall(pick, base),
        **_ground(pick, base),
    }
    if kind == "quay_wall":
        table |= _behind(pick)
    return kind, table


def model_of(kind, table):
    return fem.Model(materials=MATERIALS, mesh={"size": 9}, **{kind: table})


def raised(value, rise, key=""):
    """The same table, with every level higher."""
    if isinstance(value, dict):
        return {name: raised(item, rise, name) for name, item in value.items()}
    if isinstance(value, list):
        return [raised(item, rise, key) for item in value]
    return value + rise if key.endswith(_LEVELS) else value


def _given(**keys):
    return {key: value for key, value in keys.items() if value is not None}


def _wall(pick, base):
    footings = [None, {"width": 1.5, "height": 0.8}, {"width": 2.5, "height": 0.8, "root_height": 1.9}]
    caisson = {"material": "concrete", "width": 11, "base_level": base, "crown_level": 2.0}
    stepped = [{"base_level": -6.0, "width": 9}, {"base_level": -2.0, "width": 7, "setback": 0.5}]
    humped = [{"base_level": -6.0, "width": 12.5}, {"base_level": -2.0, "width": 9}]
    blocks = pick([None, None, stepped, humped])
    cap = {"material": "concrete", "top_level": 3.5}
    return _given(
        caisson=caisson | _given(toe=pick(footings), heel=pick(footings)),
        blocks=blocks,
        block_joint=blocks and {"static_friction": 0.7},
        cap=pick([None, cap, cap | {"width": 4, "setback": -0.4}]),
        buried_joint={"friction_angle": 15} if base < SEABED else None,
    )


def _ground(pick, base):
    mound = {"material": "rubble", "front_berm": 5, "back_berm": 4, "bottom_level": -13.0, "trench_slope": 1}
    trench = {"material": "rubble", "front_reach": 6, "back_reach": 4, "slope": 1.3}
    zone = {"material": "rubble", "from_x": 18, "to_x": 31}
    zones = [
        zone | {"bottom_level": -15.5, "top_level": -12.0},
        zone | {"bottom_level": -21.0, "top_level": 1.0},
    ]
    return _given(
        mound=mound | {"lifts": pick([1, 2])} if base > SEABED else pick([None, mound]),
        replaced=pick([None, trench | {"bottom_level": -19.0}, trench | {"down_to_layer": 2}]),
        improved=pick([None, zones[:1], zones[1:]]),
    )


def _behind(pick):
    return _given(
        fill={"material": "sand"} | pick([{"lifts": 2}, {"lift_levels": [-4.5]}, {"lifts": 1, "level": 2.0}]),
        backing=pick([None, {"material": "rubble", "top_level": 1.0, "top_width": 2}]),
        back_joint={"friction_angle": 15},
        residual_level=pick([None, 0.5]),
        dredging=pick([None, {"level": -12.5, "berm": 3, "slope": 1.5}]),
    )
