"""One nonlinear step, whatever the integrator: joints inside, soil iterated round them."""

import math

import numpy as np

from fem.arrays import Floats
from fem.solver.joints.condensed import CondensedMatrix
from fem.solver.joints.contact import Contact
from fem.solver.linear.anderson import Anderson
from fem.solver.yielding import YieldingSoil
from fem.threads import Threads
from materials.compiling import kernel

DEFAULT_TOLERANCE = 1e-3
# Two tests judge the out-of-balance force, and no large or distant cell can dilute either. Each allows a
# multiple of the tolerance. One weighs its work on a mechanism against that of the soil's strength.
_STATIC_MECHANISM_SHARE, _DYNAMIC_MECHANISM_SHARE = 4, 2
# The other weighs it at each node against the strength round that node, so that a small failure cannot hide
# beside a large yielding zone. The weight of so many cells counts as strength. Inertia takes up more.
_STATIC_SHARE, _STATIC_DEPTH = 10, 0.5
_DYNAMIC_SHARE, _DYNAMIC_DEPTH = 30, 3.0
# A node at a singular corner may never settle. After so many iterations the first test alone decides,
# unless a static step has its last resort still to try.
_PATIENCE = 30
_MODULUS_REVISIONS = 4
# Where soil dilates less than its friction angle, the iteration can wander for ever between rival shear
# bands. Keeping the flow of each round of iterations settles on one; true collapse still never converges.
# A kept iterate may have flowed too far, which inertia would turn into a false velocity. So this is a last
# resort, and for static steps only.
_ROUND = 20


class NoEquilibrium(Exception):
    """A step did not converge, and should be cut. `movement`, its last iterate, shows the mechanism.

    `place` says where, if that is outside the section's own mesh.
    """

    def __init__(self, cause: str, movement: Floats) -> None:
        super().__init__(cause)
        self.place = ""
        self.movement = np.nan_to_num(movement, posinf=0, neginf=0)


class Equilibrium:
    """Solves A x = load + relief(x) on a constant elastic factor, by the initial stress method.

    Attributes:
        imbalance: what the last step did leave. The next step takes it up, so it does not pile up.
        is_static: the steps have neither inertia nor a rate.
        has_inertia: they are those of a dynamic stage.
        is_lenient: a stalled iteration is excused the test at each node.
    """

    def __init__(
        self,
        contact: Contact,
        soil: YieldingSoil,
        size: int,
        tolerance: float,
        iterations: int,
        threads: Threads,
    ) -> None:
        self.contact, self.soil, self._tolerance = contact, soil, tolerance
        self.has_inertia = False
        self.is_lenient = True
        self._iterations, self._threads = iterations, threads
        self._anderson = Anderson(size if len(soil) else 0)
        self._relief = self._trial_relief = np.zeros(size)
        self.imbalance = self._trial_imbalance = np.zeros(size)
        self.solves, self.is_static = 0, False

    def solve(self, matrix: CondensedMatrix, load: Floats, step_ratio: float) -> Floats:
        """The step's movement. The last step's relief, times `step_ratio`, is the first guess."""
        try:
            return self._attempt(matrix, load, step_ratio, keep_flow=False)
        except NoEquilibrium:
            if not (self.is_static and len(self.soil) and (self.is_lenient or self.soil.is_non_associated)):
                raise
        return self._attempt(matrix, load, step_ratio, keep_flow=True)

    def commit(self) -> None:
        """Accept the step."""
        self.contact.commit()
        if len(self.soil):
            self.soil.commit()
            self._relief = self._trial_relief
            self.imbalance = self._trial_imbalance

    def _attempt(self, matrix: CondensedMatrix, load: Floats, step_ratio: float, keep_flow: bool) -> Floats:
        self.contact.begin()
        self.soil.begin()
        self._trial_relief = self._relief * step_ratio if len(self.soil) else self._relief
        movement = self._iterate(matrix, load, keep_flow)
        for _ in range(_MODULUS_REVISIONS):
            if not self.soil.revise_moduli():
                break
            movement = self._iterate(matrix, load, keep_flow)
        while self.contact.weaken():
            movement = self._iterate(matrix, load, keep_flow)
        if not self.contact.obeys_law():
            raise NoEquilibrium("the joint forces break the friction law", movement)
        return movement

    def _iterate(self, matrix: CondensedMatrix, load: Floats, keep_flow: bool) -> Floats:
        if not len(self.soil):
            return self._substitute(matrix, load)
        self._anderson.restart()
        applied = self._trial_relief
        local_share = _DYNAMIC_SHARE if self.has_inertia else _STATIC_SHARE
        mechanism_share = _DYNAMIC_MECHANISM_SHARE if self.has_inertia else _STATIC_MECHANISM_SHARE
        depth = _DYNAMIC_DEPTH if self.has_inertia else _STATIC_DEPTH
        for count in range(1, self._iterations + 1):
            movement = self._substitute(matrix, load + applied)
            relief = self.soil.relief_force(movement)
            imbalance = relief - applied
            if count == 1:
                carried = self.soil.carried_force(depth)
            size = _largest_share(imbalance, carried)
            is_stalled = count > _PATIENCE and (keep_flow or not self.is_static)
            if size < local_share * self._tolerance * (math.inf if is_stalled and self.is_lenient else 1):
                size = self._excess(matrix, imbalance, movement)
                if size <= mechanism_share * self._tolerance:
                    self._trial_relief, self._trial_imbalance = relief, imbalance
                    return movement
            if not math.isfinite(size):
                raise NoEquilibrium("the soil's iteration diverged", movement)
            if keep_flow and self.soil.is_non_associated and count % _ROUND == 0:
                self.soil.lock_flow()
                self._anderson.restart()
            applied = self._anderson.next_guess(relief, imbalance)
        cause = f"the soil keeps flowing, with {100 * size:.2g} % of its strength out of balance"
        raise NoEquilibrium(cause, movement)

    def _excess(self, matrix: CondensedMatrix, imbalance: Floats, movement: Floats) -> float:
        """The work of the out-of-balance force on a mechanism, over that of the soil's strength.

        Without inertia the mechanism is the movement that this force would cause. With it, the step's own
        movement serves, and saves a substitution.
        """
        if not imbalance.any():
            return 0.0
        mechanism = None if self.has_inertia else matrix.factor.solve(imbalance, self._threads)
        work = abs(float(imbalance @ (movement if mechanism is None else mechanism)))
        return work / self.soil.resisting_work(mechanism)

    def _substitute(self, matrix: CondensedMatrix, load: Floats) -> Floats:
        self.solves += 1
        movement, settled = matrix.solve(load, self.contact, self._threads)
        if not settled:
            raise NoEquilibrium("the joints cannot hold: a body slides off or overturns", movement)
        return movement


@kernel
def _largest_share(force: Floats, scale: Floats) -> float:
    """The largest |force| / scale, over the entries that have a scale. It is NaN if any force is."""
    largest = total = 0.0
    for i in range(len(force)):
        total += force[i]
        if abs(force[i]) > largest * scale[i] and scale[i] > 0:
            largest = abs(force[i]) / scale[i]
    return largest if np.isfinite(total) else np.nan
