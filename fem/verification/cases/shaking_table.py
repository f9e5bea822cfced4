"""The shaking-table tests of Uwabe, Moriya and Kudo (1988)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from fem.model import Model
from fem.model.base import plain
from fem.model.examples import example_files
from fem.studies.cases import study_cases
from fem.studies.study import load_study
from fem.verification.case import Check, Curve, Outcome, Plot, case
from fem.verification.running import solved

_HEIGHT = 0.25
# Table 7, as slip / height x 1000.
_TEST = {1: 4.0, 2: 2.1, 3: 5.5, 4: 5.5, 5: 5.5, 6: 5.5}
_PAPER = {1: 3.5, 2: 5.5, 3: 8.5, 4: 5.7, 5: 10.6, 6: 13.3}
_TRENDS = {4: "a flatter plane slides less", 5: "a smooth wall slides more", 6: "weaker fill slides more"}
_FITTED_ROW = 3


class _Slips(NamedTuple):
    finite_elements: float
    rigid: float
    unsteadiness: float  # the range of the wall's acceleration over the table's, round the table's peak


def _rows(example: str) -> dict[int, Model]:
    cases = study_cases(load_study(example_files()[example]))
    return {int(each.labels["variant"][0]): each.model for each in cases if each.model}


def _shake(model: Model, share: float = 1.0) -> _Slips:
    amplitude = share * plain(model.stages[-1])["motion"]["amplitude"]
    with solved(model, {"stages.shake.motion.amplitude": amplitude}) as results:
        structure = results["shake"].summary["structure"]
        history = results["shake"].history
        near_peak = np.abs(history["time"] - 0.05) < 0.025
        wall, table = (np.ptp(history[name][near_peak]) for name in ("structure.ax", "motion.ax"))
    slip, rigid = (-1e3 * structure[key] / _HEIGHT for key in ("slip", "rigid_slip"))
    return _Slips(slip, rigid, wall / table)


def _side_by_side(share: float) -> tuple[dict[int, _Slips], dict[int, _Slips], Plot]:
    plane = {row: _shake(model, share) for row, model in _rows("shaking-table-study").items()}
    free = {row: _shake(model, share) for row, model in _rows("shaking-table-yielding-study").items()}

    def curve(label: str, slips: Mapping[int, float], is_reference: bool = False) -> Curve:
        return Curve(label, list(slips), list(slips.values()), is_reference)

    curves = [
        curve("test", _TEST, is_reference=True),
        curve("the paper's finite elements", _PAPER, is_reference=True),
        curve("quayfem, joint on the plane", {row: each.finite_elements for row, each in plane.items()}),
        curve("quayfem, Mohr-Coulomb fill", {row: each.finite_elements for row, each in free.items()}),
        curve("rigid model", {row: each.rigid for row, each in plane.items()}),
    ]
    return plane, free, Plot("Row of Table 7", "Slip / height × 1000", curves)


def _trends(name: str, slips: Mapping[int, _Slips]) -> list[Check]:
    return [
        Check(
            f"{name}: {trend} (sign)",
            float(np.sign(_PAPER[row] - _PAPER[3])),
            float(np.sign(slips[row].finite_elements - slips[3].finite_elements)),
            0.0,
            absolute=True,
        )
        for row, trend in _TRENDS.items()
        if row in slips
    ]


@case("Uwabe's shaking table, uncalibrated")
def shaking_table_as_listed() -> Outcome:
    """The six rows of Table 7 at the listed accelerations, on an inferred geometry. The slips are several
    times those measured, as the plot shows, so this does not reproduce the test. What is checked is that the
    finite elements agree with the paper's rigid model, show the paper's trends, and give a wall whose
    acceleration levels off while it slides. Slips are thousandths of the height.
    """
    plane, free, plot = _side_by_side(1.0)
    checks = [
        Check(f"row {row}, against the rigid model", each.rigid, each.finite_elements, 0.1)
        for row, each in plane.items()
    ]
    checks += _trends("plane", plane) + _trends("Mohr-Coulomb", free)
    checks.append(Check("row 3: swing of wall's acceleration / table's", 0, plane[3].unsteadiness, 0.2, True))
    return Outcome(checks, plot)


@case("Uwabe's shaking table, with one fitted amplitude")
def shaking_table_fitted() -> Outcome:
    """One share of the listed acceleration is fitted so that row 3 gives the slip of the paper's finite
    elements, and is used for every row. Rows 4 to 6 vary the same test, so they are predictions. This is a
    calibration. The reference for the fitted amplitude is that which the same fit gives in the rigid model.
    """
    model = _rows("shaking-table-study")[_FITTED_ROW]
    wanted = _PAPER[_FITTED_ROW]
    share, rigid_share = (
        brentq(lambda share, part: _shake(model, share)[part] - wanted, 0.5, 1.0, (part,), xtol=1e-3)
        for part in (0, 1)
    )
    plane, _, plot = _side_by_side(share)
    checks = [Check("fitted share of the listed acceleration", rigid_share, share, 0.05)]
    checks += [
        Check(f"row {row}, against the paper's", _PAPER[row], plane[row].finite_elements, 0.15)
        for row in _TRENDS
    ]
    return Outcome(checks, plot)
