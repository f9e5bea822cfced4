"""A breakwater that is built in time, on elastic clay, against the same one built drained."""

import numpy as np
from pytest import approx

import fem
from fem.results.report.settlement_figure import consolidating_stages, probe_history, settlement_plates

DAY = 86400
SOIL = {"poisson": 0.3, "density": 1900, "porosity": 0.5}
MODEL = {
    "materials": {
        "concrete": {"shear_modulus": 1e10, "poisson": 0.2, "density": 2100},
        "rubble": {"shear_modulus": 3e7, "permeability": 0.1, **SOIL},
        "clay": {"shear_modulus": 2e6, "permeability": 5e-9, **SOIL},
    },
    "breakwater": {
        "seabed_level": -10,
        "tide_level": 0,
        "caisson": {"material": "concrete", "width": 12, "base_level": -7, "crown_level": 2},
        "mound": {"material": "rubble", "front_berm": 4, "back_berm": 4, "lifts": 2},
        "layers": [{"material": "clay", "bottom_level": -16}],
        "base_joint": {"static_friction": 2},
        "bottom": "fixed",
        "sides": "roller",
    },
    "mesh": {"size": 9},
    "probes": {"bed": {"at": [6, -10], "region": "layer-1"}, "clay": {"at": [6, -14]}},
}
SCHEDULE = {"lift_time": "20 d", "waiting_time": "40 d", "caisson_time": "10 d", "service_time": "1500 d"}


def test_settlement_runs_on_through_the_stages_to_the_drained_one(tmp_path):
    model = fem.Model(**MODEL)
    drained = fem.run(model, tmp_path / "drained", report=False)
    final = -sum(drained[name].history["probes.bed.uy"][-1] for name in ("mound-1", "mound-2", "caisson"))
    timed = fem.run(model.with_values({"breakwater.schedule": SCHEDULE}), tmp_path / "timed", report=False)
    stages = consolidating_stages(timed)
    time, settlement, _ = probe_history(stages, "bed")
    assert time[-1] == approx(1630 * DAY)
    assert settlement[-1] == approx(final, rel=0.01)
    assert np.interp(130 * DAY, time, settlement) < 0.8 * final
    assert timed.summary["since"] == "caisson"
    time, _, pressure = probe_history(stages, "clay")
    assert np.interp(60 * DAY, time, pressure) < 0.8 * np.interp(20 * DAY, time, pressure)
    assert abs(pressure[-1]) < 0.01 * pressure.max()
    assert probe_history(stages, "crown")[0][0] == approx(120 * DAY)
    assert [len(list(settlement_plates(each, {}))) for each in (drained, timed)] == [0, 1]
