import pytest

from fem.cli.calc.calculation import evaluate, find_calculation
from fem.errors import InputError

SEA = {"height": 7, "period": 11, "depth": 12, "berm_depth": 12, "berm_width": 0}
GROUND = [[-40, -40], [-40, -12], [80, -12], [80, -40]]
SECTION = {
    "regions": {"sand": {"polygon": GROUND, "unit_weight": "20 kN/m3", "friction_angle": 33}},
    "water_level": 0,
}
CAISSON = {"polygon": [[0, -12], [16, -12], [16, 4], [0, 4]], "unit_weight": "21 kN/m3"}
LIFE = {"gumbel_scale": 0.3, "gumbel_location": 3, "years": 50, "waves": 500}


def calc(name, **keys):
    return evaluate(find_calculation(name)(**keys))


def test_a_caisson_under_a_wave_is_the_base_load_that_goda_gives():
    goda = calc("goda", base_depth=12, freeboard=4, width=16, **SEA)
    weight = 16 * (16 * 21e3 - 12 * 9806.65)
    vertical = weight - goda["uplift_force"]
    arm = (8 * weight - goda["uplift_moment"] - goda["horizontal_moment"]) / vertical
    load = {"left": 0, "right": 16, "vertical": vertical, "horizontal": goda["horizontal_force"]}
    by_hand = calc("bishop", base_load=load | {"position": 16 - arm}, **SECTION)
    assert calc("bishop", caisson=CAISSON, wave=SEA, **SECTION)["factor"] == pytest.approx(by_hand["factor"])


def test_a_section_gives_the_settlement_of_its_own_constants():
    shape = {"sine_factor": 0.9, "pulse_duration": 2}
    section = SECTION | {"caisson": CAISSON, "wave": SEA}
    found = calc("settlement", section=section, variation=0.05, **shape, **LIFE)
    by_hand = calc(
        "settlement",
        critical_height=found["critical_height_mean"],
        critical_height_deviation=found["critical_height_deviation"],
        reference_acceleration=found["moment"] * found["circle"]["radius"] / found["inertia"],
        period=11,
        **shape,
        **LIFE,
    )
    assert found["lifetime"]["total"] > 0
    assert found["lifetime"] == pytest.approx(by_hand["lifetime"])


def test_the_seabed_calc_sets_the_boundary_layer_beside_the_exact_pressure():
    bed = {"porosity": 0.4, "poisson": 0.3, "shear_modulus": "50 MPa", "permeability": 1e-6}
    found = calc("seabed", height=2, period=7, depth=5, x=4, density=1900, **bed)
    assert found["boundary_layer_pressure"] == pytest.approx(found["pore_pressure"], rel=0.01)
    assert found["liquefaction_depth"] == 0


def test_the_cell_calc_without_a_radius_gives_the_plane_wall():
    found = calc("cell", depth=10, porosity=0.4, permeability=0.1, frequency=2, acceleration="0.1 g")
    assert set(found) == {"plane_force", "z", "plane_pressure", "warnings"}


@pytest.mark.parametrize(
    ("name", "keys", "words"),
    [
        ("bishop", SECTION | {"caisson": CAISSON}, "needs all of"),
        ("settlement", {"critical_height": 9, "period": 10}, "reference_acceleration: is missing"),
        ("settlement", {"section": SECTION, "period": 10}, "period: cannot be given together"),
        ("settlement", {"section": SECTION, "years": 10}, "gumbel_scale: is missing"),
    ],
)
def test_incomplete_input_is_refused(name, keys, words):
    with pytest.raises(InputError, match=words):
        calc(name, **keys)
