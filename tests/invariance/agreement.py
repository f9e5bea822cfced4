"""What it means for two runs to agree.

Quantities of one kind share a scale, the largest of them. So a slip of nothing is judged against the
section's movement, and not against its own rounding.
"""

import numpy as np

# Linear steps and the joints are solved exactly, but the joints' stiff springs magnify rounding.
ROUNDING = 1e-6
# Soil that stiffens is iterated in static stages. This is ten of the suite's tolerances.
STIFFENING = 1e-4
# Yielding soil is iterated, and each step's remainder is carried on through a hundred more.
ITERATION = 5e-3

KINDS = {
    "length": (
        *("ux", "uy", "total_displacement", "slide", "settlement", "slip", "tilt"),
        *("crown_slide", "crown_settlement", "apron_step", "apron_settlement"),
    ),
    "acceleration": ("ax", "ay"),
    "stress": ("pore_pressure", "effective_stress"),
    "force": ("normal_force", "shear_force", "earth_thrust", "water_thrust"),
    "moment": ("earth_moment", "water_moment"),
}
# Below these, in SI, nothing has happened and agreement would prove nothing.
LEAST = {"length": 2e-5, "force": 1e3}
LEAST_STRESS = 1e3
# A dry section's probes have no pressure.
FLOOR = {"stress": 1.0}
# A tilt is judged by how far it moves the top of a wall this high.
LEVER = 6.0


def closeness(section):
    """How closely two runs of the same equations on the same mesh must agree."""
    if section.traits.yields:
        return ITERATION
    return STIFFENING if section.traits.stiffness_exponent else ROUNDING


def history(stage):
    """A stage's columns, but for its time, its motion and its energies."""
    return {
        name: LEVER * np.radians(values) if name.endswith("tilt") else values
        for name, values in stage.history.items()
        if name.startswith(("probes.", "joints.", "structure.")) and kind_of(name)
    }


def movements(stage):
    return {name: values for name, values in history(stage).items() if kind_of(name) == "length"}


def end_state(stage):
    """Fields that do not depend on where the stage began, with a row for each cell."""
    frame = stage.frame()
    cells = stage.grid.cells
    nodes = cells[:, (cells >= 0).all(axis=0)]
    fields = {"effective_stress": frame.cell_data["effective_stress"]}
    for name in ("total_displacement", "pore_pressure"):
        if name in frame.point_data:
            fields[name] = frame.point_data[name][nodes].mean(axis=1)
    return fields


def everything(stage):
    """The history and the last state. Bare ground has only its stress, since from K0 it does not move."""
    if "structure" not in stage.summary:
        return {name: values for name, values in end_state(stage).items() if kind_of(name) == "stress"}
    return history(stage) | end_state(stage)


def kind_of(name):
    last = name.rpartition(".")[2]
    return next((kind for kind, names in KINDS.items() if last in names), None)


def assert_agree(expected, found, share, where=""):
    """Every quantity is within a share of the largest of its kind."""
    assert set(found) == set(expected)
    scales = dict(FLOOR)
    for name, values in expected.items():
        scales[kind_of(name)] = max(scales.get(kind_of(name), 0.0), np.abs(values).max())
    if "effective_stress" in expected:
        assert np.abs(expected["effective_stress"]).max() > LEAST_STRESS, f"{where}: no stress to compare"
    for kind in set(LEAST) & set(scales):
        assert scales[kind] > LEAST[kind], f"{where}: no {kind} to compare"
    errors = {
        name: float(np.abs(found[name] - values).max() / scales[kind_of(name)])
        for name, values in expected.items()
    }
    wrong = {name: f"{error:.2g}" for name, error in errors.items() if not error <= share}
    assert not wrong, f"{where}: differences over {share:g} of the scale: {wrong}"


def assert_same_stages(expected, found, share, names=None):
    """Each stage of the first run has the same history and the same last state in the second."""
    for name in names or expected.stages:
        assert_agree(everything(expected[name]), everything(found[name]), share, name)
