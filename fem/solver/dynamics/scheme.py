"""The constants of Newmark's method, with the numerical damping of Hilber, Hughes and Taylor (1977).

u1 = u0 + dt v0 + dt^2 ((1/2 - beta) a0 + beta a1)
v1 = v0 + dt ((1 - gamma) a0 + gamma a1)
M a1 = (1 - alpha) g1 + alpha g0,     g = loads - resistance
"""

from dataclasses import dataclass

# The undamped trapezoidal rule chatters on stiff joints. This much damping stops that, at second order.
DEFAULT_ALPHA = 0.1


@dataclass(frozen=True)
class Scheme:
    """One member of the family."""

    alpha: float
    beta: float
    gamma: float

    @classmethod
    def damped(cls, alpha: float = DEFAULT_ALPHA) -> "Scheme":
        """The second-order scheme with this damping of the highest frequencies."""
        return cls(alpha, (1 + alpha) ** 2 / 4, 0.5 + alpha)

    def rates(self, interval: float) -> tuple[float, float]:
        """The inertia force and the velocity that a unit of movement adds within one step."""
        return 1 / ((1 - self.alpha) * self.beta * interval**2), self.gamma / (self.beta * interval)


# With the old acceleration set to zero, this is Euler's backward step. It is of first order, but no force of
# the step's start enters it, so a joint that opens cannot push on.
BACKWARD_EULER = Scheme(alpha=0.0, beta=1.0, gamma=1.0)
