"""Stresses along the joints, smoothed so that they can be read.

A joint is integrated at its nodes. Their forces are in balance, but the soil beside them shares a face's
force unevenly between its corners and its middle, so force over length zigzags, and peaks at a toe.
The mean over each face is sound, and the smooth stress runs straight from one such mean to the next.
"""

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints

_SIMPSON = np.array([1.0, 1.0, 4.0]) / 6  # start, end and middle node
_ROUNDING = 1e-6  # an open point's force is zero only to within rounding


class JointSmoother:
    """Keeps a linear stress as it is, and the force and moment of any other on each straight piece.

    Args:
        positions: (points, 2), m.
        faces: (faces, 3) the start, end and middle point of each.
        lengths: (points,) the length that each point stands for, m.
        piece: (points,) a label for each straight piece.
    """

    def __init__(self, positions: Floats, faces: Ints, lengths: Floats, piece: Ints) -> None:
        self._lengths = lengths
        self._piece = np.unique(piece, return_inverse=True)[1]
        chords = positions[faces[:, 1]] - positions[faces[:, 0]]
        self._through_means = _through_means(faces, np.hypot(*chords.T), len(positions))
        directions = np.zeros_like(positions)
        directions[self._piece[faces[:, 2]]] = chords
        along = (positions * directions[self._piece]).sum(axis=1)
        self._along = along - self._mean(along, np.ones(len(along)))

    def smooth(self, normal: Floats, shear: Floats) -> tuple[Floats, Floats]:
        """The smooth normal and shear stress, Pa, from those at the points. Tension is positive."""
        new_normal = self._through_means @ normal
        new_shear = self._through_means @ shear
        # Only the small vibrations of a stuck joint are in tension; any other joint must show none.
        is_pressed = self._integral(np.maximum(normal, 0)) <= _ROUNDING * self._integral(np.abs(normal))
        is_lifted = is_pressed & (new_normal > 0)
        new_normal[is_lifted] = 0
        new_shear[is_lifted] = 0
        # What the resultants lack goes where the joint is pressed, so that an open part stays free.
        weight = np.where(is_pressed, -new_normal, 1.0)
        share = self._linear_share(normal - new_normal, weight)
        new_normal += share * weight
        # Shear follows the pressure, so that a piece that slides shows its coefficient of friction.
        new_shear *= np.where(is_pressed, 1 - share, 1.0)
        weight = np.where(is_pressed, -new_normal, 1.0)
        new_shear += weight * _ratio(self._integral(shear - new_shear), self._integral(weight))
        # A piece that stands on its very end has no smooth pressure with the same moment.
        is_on_edge = is_pressed & (self._integral(new_normal > 0) > 0)
        return np.where(is_on_edge, normal, new_normal), np.where(is_on_edge, shear, new_shear)

    def _linear_share(self, lack: Floats, weight: Floats) -> Floats:
        """a + b x on each piece, such that (a + b x) times `weight` has the force and moment of `lack`."""
        arm = self._along - self._mean(self._along, weight)
        uniform = _ratio(self._integral(lack), self._integral(weight))
        gradient = _ratio(self._integral(lack * arm), self._integral(weight * arm**2))
        return np.asarray(uniform + gradient * arm)

    def _mean(self, values: Floats, weight: Floats) -> Floats:
        return _ratio(self._integral(values * weight), self._integral(weight))

    def _integral(self, values: Floats | Bools) -> Floats:
        """(points,) the integral along each point's piece."""
        return np.asarray(np.bincount(self._piece, values * self._lengths)[self._piece], dtype=float)


def _through_means(faces: Ints, lengths: Floats, points: int) -> sparse.csr_array:
    """(points, points) from values at the points to the broken line through their means over the faces."""
    count = len(faces)
    means = sparse.csr_array(
        (np.tile(_SIMPSON, count), (np.repeat(np.arange(count), 3), faces.ravel())), shape=(count, points)
    )
    touching: dict[int, list[int]] = {}
    for face, ends in enumerate(faces[:, :2].tolist()):
        for corner in ends:
            touching.setdefault(corner, []).append(face)
    corners = sparse.lil_array((points, count))
    for corner, (face, *others) in touching.items():
        # The end of a piece carries on the line through its last two faces.
        beyond = [other for end in faces[face, :2].tolist() for other in touching[end] if other != face]
        other = (others or beyond or [face])[0]
        toward_other = lengths[face] / (lengths[face] + lengths[other]) * (1 if others else -1)
        corners[corner, face] += 1 - toward_other
        corners[corner, other] += toward_other
    middles = sparse.csr_array(
        (np.full(2 * count, 0.5), (np.repeat(faces[:, 2], 2), faces[:, :2].ravel())), shape=(points, points)
    )
    at_corners = corners.tocsr() @ means
    return sparse.csr_array(at_corners + middles @ at_corners)


def _ratio(above: Floats, below: Floats) -> Floats:
    """Zero where there is nothing to divide by, as on a piece that is open throughout."""
    return np.asarray(above / np.where(below != 0, below, np.inf))
