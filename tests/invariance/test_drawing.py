"""How a section is drawn and named changes nothing."""

import numpy as np

from .agreement import assert_agree, assert_same_stages, closeness, everything, kind_of
from .sections import draw

# These name the seaward or the landward side.
HANDED = ("thrust", "moment", "crown", "apron")


def test_soil_split_into_more_regions_and_materials(solve, seed):
    whole = draw(seed)
    parts = whole.copy()
    parts.split("bed", "bed-behind", x=whole.traits.width / 2)
    parts.tables["materials"]["twin"] = dict(whole.tables["materials"]["sand"])
    parts.tables["regions"]["bed-behind"]["material"] = "twin"
    parts.split("rock", "rock-behind", x=-2.0)
    if whole.traits.fill:
        parts.split("fill", "fill-above", y=1.5)
    assert_same_stages(solve(whole), solve(parts), closeness(whole))


def test_wall_split_into_blocks(solve, seed):
    """The structure is named by its toe block alone. The rest must take their share of the sea and soil."""
    whole = draw(seed)
    parts = whole.copy()
    parts.split("wall", "wall-above", y=1.5)
    parts.split("wall", "wall-behind", x=whole.traits.width / 2)
    assert_same_stages(solve(whole), solve(parts), closeness(whole))


def test_tables_in_the_opposite_order(solve, seed):
    forward = draw(seed)
    backward = forward.copy()
    for name in ("materials", "regions", "edges", "joints", "supports", "probes"):
        backward.tables[name] = dict(reversed(backward.tables[name].items()))
    for line in backward.tables["edges"].values():
        line.reverse()
    assert_same_stages(solve(forward), solve(backward), closeness(forward))


def test_joints_named_from_the_soil_s_side(solve, seed):
    """A joint's own slip and shear may change sign, but nothing that is said of the wall does."""
    from_wall = draw(seed)
    from_soil = from_wall.copy()
    for name, joint in from_soil.tables["joints"].items():
        del joint["along"]
        joint["between"] = [{"base": "bed", "back": "fill"}[name], "wall"]
    expected = solve(from_wall)
    found = solve(from_soil)
    for name in expected.stages:
        turned = {
            key: -values if key.startswith("joints.") and "normal" not in key else values
            for key, values in everything(found[name]).items()
        }
        assert_agree(everything(expected[name]), turned, closeness(from_wall), name)


def test_another_origin_and_datum(solve, seed):
    here = draw(seed)
    there = here.copy()
    there.place = lambda x, y: (x + 512.0, y - 64.0)
    for key in there.tables.get("water", {}):
        there.tables["water"][key] -= 64.0
    assert_same_stages(solve(here), solve(there), closeness(here))


def test_mirror_image(solve, seed):
    """Waves and the residual level know where the sea is, so they are left out, as is the wall's back."""
    section = draw(seed, waves=False, residual_head=0.0)
    image = section.copy()
    image.place = lambda x, y: (-x, y)
    image.stage("event")["motion"]["amplitude"] *= -1
    expected = solve(section)
    found = solve(image)
    for name in expected.stages:
        original = _of_either_hand(expected[name])
        mirrored = {key: _mirrored(key, values) for key, values in _of_either_hand(found[name]).items()}
        assert_agree(original, mirrored, closeness(section), name)


def test_everything_heavier_stiffer_and_stronger_alike(solve, seed):
    """Only vacuum has a size of its own, so the joints drain, and the soil too well to cavitate."""
    section = draw(seed, drained_joints=True, permeability=0.1)
    scaled = section.copy()
    factor = 10.0  # the default stiffness of a joint is rounded to one digit
    moduli = {"shear_modulus", "fluid_bulk_modulus", "reference_pressure"}
    for material in scaled.tables["materials"].values():
        for key in set(material) & {"density", "saturated_density", "cohesion", *moduli}:
            material[key] *= factor
    scaled.stage("load")["loads"][0]["value"] *= factor
    if section.traits.water:
        scaled.tables["water"]["density"] = 1000.0 * factor
    expected = solve(section)
    found = solve(scaled)
    for name in expected.stages:
        reduced = {
            key: values / factor if kind_of(key) in ("stress", "force", "moment") else values
            for key, values in everything(found[name]).items()
        }
        assert_agree(everything(expected[name]), reduced, closeness(section), name)


def _of_either_hand(stage):
    return {
        key: values for key, values in everything(stage).items() if not any(word in key for word in HANDED)
    }


def _mirrored(key, values):
    if key == "total_displacement":
        return values * np.array([-1, 1])
    if key == "effective_stress":
        return values * np.array([1, 1, 1, -1])
    # The back joint's first side is now the fill, so its slip and shear turn round too.
    return -values if key.endswith(("ux", "ax", "slide", "tilt", "slip", "shear_force")) else values
