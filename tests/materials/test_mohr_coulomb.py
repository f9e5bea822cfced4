import itertools

import numpy as np
import pytest
from scipy.optimize import nnls

from materials.mohr_coulomb import MohrCoulomb

SHEAR, LAME = 4e7, 6e7
STIFFNESS = LAME + 2 * SHEAR * np.eye(3)  # between principal strains and stresses
PAIRS = list(itertools.permutations(range(3), 2))


def planes(angle):
    """The normals of the six shear planes in principal stress, then of the three tension planes."""
    ratio = np.tan(np.radians(45 + angle / 2)) ** 2
    return np.array([ratio * np.eye(3)[i] - np.eye(3)[j] for i, j in PAIRS] + list(np.eye(3)))


def returned(principal, turn, cohesion, friction, dilation, tension):
    """The principal stresses after the return, on the axes of the trial, and the shear left on those axes."""
    mean, half = principal[:, :2].mean(axis=1), (principal[:, 0] - principal[:, 1]) / 2
    cos, sin = np.cos(2 * turn), np.sin(2 * turn)
    trial = np.column_stack([mean + half * cos, mean - half * cos, principal[:, 2], half * sin])
    ones = np.ones(len(trial))
    law = MohrCoulomb(*(value * ones for value in (SHEAR, LAME, cohesion, friction, dilation, tension)))
    after = law.start(trial)
    law.update(law.start(trial), np.zeros((len(trial), 3)), 0 * ones, after)
    new, flow = after.stress, after.plastic_flow
    shed = np.column_stack([flow[:, :3] @ STIFFNESS, SHEAR * flow[:, 3]])
    assert new + shed == pytest.approx(trial, abs=1e-6)
    mean, half = new[:, :2].mean(axis=1), (new[:, 0] - new[:, 1]) / 2
    along = half * cos + new[:, 3] * sin
    return np.column_stack([mean + along, mean - along, new[:, 2]]), new[:, 3] * cos - half * sin


@pytest.mark.parametrize(
    ("cohesion", "friction", "dilation", "tension", "kinds"),
    [
        (2e4, 30, 30, 1e4, {(0, 0), (1, 0), (2, 0), (0, 1), (0, 2), (0, 3), (1, 1), (2, 1), (2, 2)}),
        (2e4, 35, 5, 1e4, {(0, 0), (1, 0), (2, 0), (0, 1), (0, 2), (0, 3), (1, 1), (2, 1), (2, 2)}),
        (5e4, 0, 0, 0, {(0, 0), (1, 0), (2, 0), (0, 1), (0, 2), (0, 3), (1, 1), (2, 1), (2, 2)}),
        (0, 38, 0, 0, {(0, 0), (1, 0), (2, 0), (6, 3)}),
    ],
)
def test_the_return_obeys_koiter_on_every_face_edge_and_apex(cohesion, friction, dilation, tension, kinds):
    random = np.random.default_rng(1)
    trial = random.normal(size=(4000, 3)) * 1e5 * random.uniform(0.1, 2, (4000, 1))
    stress, shear = returned(
        trial, random.uniform(0, np.pi, len(trial)), cohesion, friction, dilation, tension
    )
    limits = np.r_[np.full(6, 2 * cohesion * np.tan(np.radians(45 + friction / 2))), np.full(3, tension)]
    excess = stress @ planes(friction).T - limits
    assert np.abs(shear).max() < 1e-4
    assert excess.max() < 1e-4

    active, flows = excess > -1e-4, planes(dilation) @ STIFFNESS / SHEAR
    for before, after, touching in zip(trial, stress, active, strict=True):
        # The stress shed is a sum, with no negative share, of the flows of the planes that it ends on.
        assert nnls(flows.T * touching, before - after)[1] < 1e-2
    assert {(int(row[:6].sum()), int(row[6:].sum())) for row in active} == kinds
    assert active[active.sum(axis=1) == 1, :6].any(axis=0).all()
