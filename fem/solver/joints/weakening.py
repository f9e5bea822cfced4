"""When a joint drops from static to residual strength, and when it heals.

Dropping each point on its own unzips a joint from its edge, far below its static strength. So points form
groups: under the `interface` rule a straight piece of joint is one group, and under `point` each point is.
"""

import numpy as np

from fem.arrays import Bools, Floats, Ints
from fem.mechanics.system import System

_FULLY_MOBILISED = 0.999
# A corner can wedge a point for good, so a piece also lets go once most of it slid this share of its length.
_MOST = 0.8
_LONG_SLIP = 1e-3


class Weakening:
    """The friction, and the cohesion as a force, of the joint points in place."""

    def __init__(self, system: System, live: Ints, can_slide: Bools, weakened: Bools, travel: Floats) -> None:
        section = system.section
        self._full = section.joint_strength(live)
        self._length = system.joint_lengths[live]
        specs = [section.joint_specs[joint] for joint in section.joints.joint[live]]
        alone = np.array([spec.weakening == "point" for spec in specs], dtype=bool)
        self._heals = np.array([spec.heals for spec in specs], dtype=bool)
        labels = np.where(alone, -1 - live, section.joints.piece[live])
        _, self._group = np.unique(labels, return_inverse=True)
        self._counts = self._length * can_slide
        self._drops = self._full.drops
        self._changes = bool(self._drops.any() or self._full.cohesion.any())
        self.travel = travel
        self.weakened = self._trial = weakened.copy()
        self._parted = np.zeros(len(live), dtype=bool)
        self.reduce(1.0)

    @property
    def lasting(self) -> Bools:
        """The points that stay weak after they stop."""
        return np.asarray(self.weakened & ~self._heals)

    def reduce(self, factor: float) -> None:
        """Divide the original strength by a safety factor."""
        self._strength = self._full.reduced(factor)
        self._refresh()

    def begin(self, parted: Bools) -> None:
        """Return to the committed state."""
        if self._changes:
            self._trial = self.weakened
            self._parted = parted
            self._refresh()

    def weaken(self, force: Floats, is_open: Bools) -> bool:
        """Apply what the trial forces call for, and say whether any strength fell."""
        if not self._changes:
            return False
        failed = self._drops & ~self._trial & self._slides_whole(force)
        parted = is_open & (self.cohesion > 0)
        if not (failed.any() or parted.any()):
            return False
        self._trial = self._trial | failed
        self._parted = self._parted | parted
        self._refresh()
        return True

    def commit(self, slip: Floats) -> None:
        """Accept the step. A group heals when its mean slip stops or reverses."""
        if not self._changes:
            return
        mean_slip = self._total(slip * self._counts)
        moving_on = (mean_slip != 0) & (mean_slip * self.travel >= 0)
        self.travel = moving_on * self.travel + mean_slip
        just_broke = self._trial & ~self.weakened
        self.weakened = self._trial & (moving_on | just_broke | ~self._heals)

    def _slides_whole(self, force: Floats) -> Bools:
        points = len(self._length)
        shear = force[:points]
        counts = self._counts > 0
        strength = (self.cohesion - self.friction * np.minimum(force[points : 2 * points], 0)) * counts
        capacity = self._total(strength)
        whole = np.abs(self._total(shear * counts)) >= _FULLY_MOBILISED * capacity
        length = self._total(self._counts)
        at_limit = self._total(self._counts * (np.abs(shear) >= _FULLY_MOBILISED * strength))
        wedged = (at_limit >= _MOST * length) & (np.abs(self.travel) > _LONG_SLIP * length**2)
        return (whole | wedged) & (capacity > 0)

    def _total(self, values: Floats) -> Floats:
        """The sum over each point's group."""
        return np.asarray(np.bincount(self._group, values)[self._group], dtype=float)

    def _refresh(self) -> None:
        self.friction, cohesion = self._strength.current(self._trial, self._parted)
        self.cohesion = cohesion * self._length
