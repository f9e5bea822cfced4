"""Short names for array types."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Arrays: TypeAlias = Mapping[str, NDArray[Any]]
Sparse: TypeAlias = Any  # one of scipy's sparse arrays, which have no type stubs
