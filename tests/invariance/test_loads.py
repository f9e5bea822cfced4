"""How the same loads are written down changes nothing, and nor does a load of no size."""

import numpy as np

from .agreement import assert_agree, assert_same_stages, closeness, end_state, everything, movements
from .sections import draw, pressure, stage

STILL = {"type": "sine", "amplitude": 0.0, "frequency": 5.0}


def seismic(coefficient, vertical=0.0):
    return {"type": "seismic", "coefficient": coefficient, "vertical_coefficient": vertical}


def test_pressure_in_two_parts_on_two_edges(solve, seed):
    whole = draw(seed)
    parts = whole.copy()
    start, middle, end = whole.tables["edges"]["loaded"]
    parts.tables["edges"].update(near=[start, middle], far=[middle, end])
    value = whole.traits.surcharge
    parts.stage("load")["loads"] = [
        pressure(0.25 * value),
        pressure(0.75 * value, on="near"),
        pressure(0.75 * value, on="far"),
    ]
    assert_same_stages(solve(whole), solve(parts), closeness(whole))


def test_seismic_load_in_two(solve, seed):
    whole = draw(seed)
    whole.end_with("load")
    parts = whole.copy()
    whole.stage("load")["loads"] = [seismic(0.06, 0.05)]
    parts.stage("load")["loads"] = [seismic(0.02, 0.08), seismic(0.04, -0.03)]
    assert_same_stages(solve(whole), solve(parts), closeness(whole))


def test_load_in_time_in_two(solve, seed):
    whole = draw(seed)
    parts = whole.copy()
    early = pressure(2e4, history=[(0.0, 0.0), (0.1, 1.0), (0.2, 0.0), (0.3, 0.0)])
    late = pressure(1e4, history=[(0.0, 0.0), (0.1, 0.0), (0.2, 1.0), (0.3, 0.0)])
    both = pressure(2e4, history=[(0.0, 0.0), (0.1, 1.0), (0.2, 0.5), (0.3, 0.0)])
    whole.stage("event").setdefault("loads", []).append(both)
    parts.stage("event").setdefault("loads", []).extend([early, late])
    assert_same_stages(solve(whole), solve(parts), closeness(whole))


def test_loads_of_no_size(solve, seed):
    plain = draw(seed)
    loaded = plain.copy()
    for each in loaded.stages[-2:]:
        each.setdefault("loads", []).append(pressure(0.0))
    loaded.stage("load")["loads"].append(seismic(0.0))
    assert_same_stages(solve(plain), solve(loaded), closeness(plain))


def test_motions_of_no_size(solve, seed):
    plain = draw(seed, vertical_share=0.0)
    shaken = plain.copy()
    shaken.stage("event").setdefault("motion", STILL)
    shaken.stage("event")["vertical_motion"] = STILL
    shaken.stage("event")["initial_velocity"] = [0.0, 0.0]
    assert_same_stages(solve(plain), solve(shaken), closeness(plain))


def test_wave_of_no_height(solve, seed):
    """A height must be positive, so it is a nanometre."""
    section = draw(seed, water=True, fill=False, waves=True)
    section.stage("event")["loads"][0]["height"] = 1e-9
    found = solve(section)
    assert_agree(end_state(found["load"]), end_state(found["event"]), closeness(section))


def test_load_that_is_not_kept_is_a_load_taken_off(solve, seed):
    dropped = draw(seed)
    dropped.insert_after("load", stage("after", "static", increments=4))
    removed = dropped.copy()
    dropped.stage("load")["loads"][0]["keep"] = False
    removed.stage("after")["loads"] = [pressure(-removed.traits.surcharge)]
    assert_same_stages(solve(dropped), solve(removed), closeness(dropped))


def test_deeper_water_over_a_drowned_section(solve, seed):
    """Terzaghi's principle. All is porous, since water would squeeze a solid, and the sea adds no mass."""
    shallow = draw(seed, water=True, waves=False, residual_head=0.0, vertical_share=0.0)
    for material in shallow.tables["materials"].values():
        material.setdefault("porosity", 0.2)
        material.setdefault("permeability", 1e-4)
    # So deep that no joint cavitates, which would be a real difference.
    shallow.tables["water"].update(level=100.0, hydrodynamic=False)
    deep = shallow.copy()
    deep.tables["water"]["level"] = 200.0
    expected = solve(shallow)
    found = solve(deep)
    extra = 100.0 * 1000.0 * 9.80665
    for name in expected.stages:
        near = everything(expected[name])
        far = everything(found[name])
        assert np.allclose(far["pore_pressure"] - near["pore_pressure"], extra, rtol=1e-3)
        assert_agree(_of_skeleton(near), _of_skeleton(far), closeness(shallow), name)


def _of_skeleton(quantities):
    return {key: values for key, values in quantities.items() if "pore" not in key and "water" not in key}


def test_vertical_motion_too_small_to_feel(solve, seed):
    """An absorbing base then yields vertically as the rock below it would, which the wall hardly notices."""
    plain = draw(seed, vertical_share=0.0, bottom="absorbing")
    shaken = plain.copy()
    shaken.stage("event")["vertical_motion"] = {**STILL, "amplitude": 1e-6}
    assert_agree(movements(solve(plain)["event"]), movements(solve(shaken)["event"]), 0.05)
