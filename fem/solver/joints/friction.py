"""The small dense problem of the joints: force = stuck - stiffness @ release.

`release` is each point's slip, then each point's opening, then any further one-sided gaps. Normal forces
are positive in tension. A solution has, with gap the opening before the step:

    normal <= 0,   gap + opening >= 0,   and one of the two is zero
    |shear| <= cohesion - friction * normal,   and slip only at that limit, in the shear's direction

Semi-smooth Newton guesses which points slide or open, solves that linear problem, and corrects the guess.
It takes two or three iterations, but can cycle where joints meet. Projected Gauss-Seidel is slow but does
not cycle, so it is used to bring Newton a better guess.
"""

import numpy as np

from fem.arrays import Floats, Ints
from materials.compiling import kernel

_FIRST_ITERATIONS = 12
_LATER_ITERATIONS = 6
_SWEEPS = (30, 100, 300, 1000, 3000)
_TOLERANCE = 1e-9


class FrictionProblem:
    """The problem for one stiffness matrix. It remembers its last guess and that guess's factor.

    Args:
        points: how many rows are slips.

    Attributes:
        solid: for each row, the stiffness of the solids beside it, which relates gaps to forces.
    """

    def __init__(self, stiffness: Floats, points: int) -> None:
        size = len(stiffness)
        self._stiffness = np.ascontiguousarray(stiffness)
        self.solid = np.diagonal(stiffness).copy()
        if points:
            # Where joints meet, the diagonal is that of the springs, so it is capped at a typical value.
            self.solid[: 2 * points] = np.minimum(
                self.solid[: 2 * points], np.median(self.solid[: 2 * points])
            )
        self._lu = np.empty(size * size)
        self._pivots = np.empty(size, dtype=np.int64)
        self._factored_for = np.full(size, np.nan)
        self.force = np.zeros(size)
        self.release = np.zeros(size)

    def solve(self, stuck: Floats, gap: Floats, friction: Floats, cohesion: Floats, guess: Floats) -> bool:
        """Find `force` and `release`, and say whether they were found.

        `gap` has an entry for each row. `guess` is the direction of sliding (0 if stuck) for a slip and
        1 for an open gap; it is brought up to date on success.
        """
        problem = (self._stiffness, self.solid, stuck, gap, friction, cohesion)
        work = (self._lu, self._pivots, self._factored_for, self.force, self.release)
        trial = guess.copy()
        solved = _newton(*problem, trial, *work, _FIRST_ITERATIONS)
        if not solved:
            force = stuck.copy()
            release = np.zeros(len(stuck))
            for sweeps in _SWEEPS:
                _gauss_seidel(self._stiffness, gap, friction, cohesion, force, release, trial, sweeps)
                if solved := _newton(*problem, trial, *work, _LATER_ITERATIONS):
                    break
        if solved:
            guess[:] = trial
        return solved


@kernel
def _newton(
    stiffness: Floats,
    solid: Floats,
    stuck: Floats,
    gap: Floats,
    friction: Floats,
    cohesion: Floats,
    guess: Floats,
    lu: Floats,
    pivots: Ints,
    factored_for: Floats,
    force: Floats,
    release: Floats,
    iterations: int,
) -> bool:
    size = len(stuck)
    points = len(friction)
    tolerance = 0.0
    for i in range(size):
        if i < 2 * points or guess[i] != 0:
            tolerance = max(tolerance, _TOLERANCE * abs(stuck[i]))
    free = np.empty(size, np.int64)
    tilt = np.empty(size)
    wanted = np.empty(size)
    for _ in range(iterations):
        count = 0
        same = True
        for i in range(size):
            force[i] = stuck[i]
        for i in range(size):
            signature = 0.0
            release[i] = 0.0
            if guess[i] != 0:
                free[count] = i
                # A sliding point's equation is shear + tilt * normal = direction * cohesion.
                tilt[count] = guess[i] * friction[i] if i < points and guess[points + i] == 0 else 0.0
                signature = 1e3 + tilt[count]
                count += 1
            elif gap[i] != 0:
                _add_release(stiffness, i, -gap[i], force, release)
            same = same and signature == factored_for[i]
            factored_for[i] = signature
        matrix = lu[: count * count].reshape(count, count)
        for row in range(count):
            i = free[row]
            other = points + i if i < points else i
            wanted[row] = (
                force[i] + tilt[row] * force[other] - (guess[i] * cohesion[i] if i < points else 0.0)
            )
            if not same:
                for column in range(count):
                    matrix[row, column] = (
                        stiffness[i, free[column]] + tilt[row] * stiffness[other, free[column]]
                    )
                # A trace of stiffness picks one answer where a body is free but unloaded.
                matrix[row, row] += 1e-11 * solid[i]
        if not same:
            _decompose(matrix, pivots)
        _substitute(matrix, pivots, wanted)
        for row in range(count):
            if not np.isfinite(wanted[row]):
                return False
            _add_release(stiffness, free[row], wanted[row], force, release)
        if not _correct_guess(solid, gap, friction, cohesion, force, release, guess, tolerance):
            return True
    return False


@kernel
def _correct_guess(
    solid: Floats,
    gap: Floats,
    friction: Floats,
    cohesion: Floats,
    force: Floats,
    release: Floats,
    guess: Floats,
    tolerance: float,
) -> bool:
    """Change the guess wherever its answer breaks the law, and say whether anything changed."""
    points = len(friction)
    changed = False
    for row in range(points, len(force)):
        was_open = guess[row] != 0
        overlap = -(gap[row] + release[row])
        is_open = overlap * solid[row] <= tolerance if was_open else force[row] > tolerance
        guess[row] = 1.0 if is_open else 0.0
        changed = changed or is_open != was_open
        i = row - points
        if i >= points:
            continue
        if is_open and cohesion[i] == 0:
            changed = changed or guess[i] == 0
            guess[i] = 1.0 if release[i] >= 0 else -1.0
        elif was_open and cohesion[i] == 0:
            guess[i] = np.sign(release[i]) if abs(release[i]) > friction[i] * overlap else 0.0
        elif guess[i] == 0:
            if abs(force[i]) > cohesion[i] - friction[i] * min(force[row], 0.0) + tolerance:
                guess[i] = np.sign(force[i])
                changed = True
        elif guess[i] * release[i] * solid[i] < -tolerance and friction[i] + cohesion[i] > 0:
            guess[i] = 0.0
            changed = True
    return changed


@kernel
def _gauss_seidel(
    stiffness: Floats,
    gap: Floats,
    friction: Floats,
    cohesion: Floats,
    force: Floats,
    release: Floats,
    guess: Floats,
    sweeps: int,
) -> None:
    points = len(friction)
    for _ in range(sweeps):
        for row in range(points, len(force)):
            opening = release[row] + force[row] / stiffness[row, row]
            guess[row] = 1.0 if opening > -gap[row] else 0.0
            _add_release(stiffness, row, max(opening, -gap[row]) - release[row], force, release)
            i = row - points
            if i < points:
                trial = force[i] + stiffness[i, i] * release[i]
                excess = max(abs(trial) - cohesion[i] + friction[i] * min(force[row], 0.0), 0.0)
                guess[i] = np.sign(trial) if excess > 0 else 0.0
                _add_release(stiffness, i, guess[i] * excess / stiffness[i, i] - release[i], force, release)


@kernel
def _add_release(stiffness: Floats, row: int, amount: float, force: Floats, release: Floats) -> None:
    if amount != 0:
        release[row] += amount
        for i in range(len(force)):
            force[i] -= stiffness[row, i] * amount


@kernel
def _decompose(matrix: Floats, pivots: Ints) -> None:
    """LU with row exchanges, in place. The matrices are too small to repay a call to LAPACK."""
    size = len(matrix)
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            if abs(matrix[i, k]) > abs(matrix[best, k]):
                best = i
        pivots[k] = best
        if best != k:
            for j in range(size):
                matrix[k, j], matrix[best, j] = matrix[best, j], matrix[k, j]
        top = matrix[k, k + 1 :]
        for i in range(k + 1, size):
            multiple = matrix[i, k] / matrix[k, k]
            matrix[i, k] = multiple
            row = matrix[i, k + 1 :]
            for j in range(len(top)):
                row[j] -= multiple * top[j]


@kernel
def _substitute(matrix: Floats, pivots: Ints, x: Floats) -> None:
    size = len(matrix)
    for i in range(size):
        x[i], x[pivots[i]] = x[pivots[i]], x[i]
        total = x[i]
        for j in range(i):
            total -= matrix[i, j] * x[j]
        x[i] = total
    for i in range(size - 1, -1, -1):
        row = matrix[i, i + 1 :]
        known = x[i + 1 : size]
        total = x[i]
        for j in range(len(row)):
            total -= row[j] * known[j]
        x[i] = total / matrix[i, i]
