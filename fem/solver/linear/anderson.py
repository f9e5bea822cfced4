"""Anderson (1965) acceleration of a fixed-point iteration x <- g(x)."""

import numpy as np

from fem.arrays import Floats
from materials.compiling import kernel

_DEPTH = 5


class Anderson:
    """Mixes the last few images so that the same mixture of their residuals is least.

    Args:
        overshoot: the share of its residual that is added to each image.
    """

    def __init__(self, size: int, overshoot: float = 0.0) -> None:
        self._images = np.zeros((_DEPTH, size))
        self._residuals = np.zeros((_DEPTH, size))
        self._products = np.zeros((_DEPTH, _DEPTH))
        self._overshoot = overshoot
        self._scale = self._ones = np.ones(size)
        self._count = 0

    def restart(self, scale: Floats | None = None) -> None:
        """Forget the past, for g has changed. From now on, each residual counts over its `scale`."""
        self._scale = self._ones if scale is None else scale
        self._count = 0

    def next_guess(self, image: Floats, residual: Floats) -> Floats:
        """The next x, given g(x) and g(x) - x."""
        self._count += 1
        past = (self._images, self._residuals, self._products, self._count)
        return _mix(*past, image, residual, self._scale, self._overshoot)


@kernel
def _mix(
    images: Floats,
    residuals: Floats,
    products: Floats,
    count: int,
    image: Floats,
    residual: Floats,
    scale: Floats,
    overshoot: float,
) -> Floats:
    newest = (count - 1) % len(images)
    kept = min(count, len(images))
    size = len(image)
    for i in range(size):
        images[newest, i] = image[i] + overshoot * residual[i]
        residuals[newest, i] = residual[i] / scale[i] if scale[i] > 0 else 0.0
    for k in range(kept):
        total = 0.0
        for i in range(size):
            total += residuals[k, i] * residuals[newest, i]
        products[k, newest] = products[newest, k] = total
    # The weights that sum to one are proportional to products^-1 [1, ..., 1].
    system = np.ones((kept, kept + 1))
    for k in range(kept):
        for j in range(kept):
            system[k, j] = products[k, j] * (1 + 1e-8 if j == k else 1.0)
    for k in range(kept):
        for row in range(kept):
            multiple = system[row, k] / system[k, k] if row != k else 0.0
            for j in range(kept + 1):
                system[row, j] -= multiple * system[k, j]
    total = 0.0
    for k in range(kept):
        total += system[k, kept] / system[k, k]
    mixed = np.zeros(size)
    for k in range(kept):
        weight = system[k, kept] / system[k, k] / total
        for i in range(size):
            mixed[i] += weight * images[k, i]
    return mixed
