"""One point of sand: its constants and its memory, as records with named fields.

Within the law compression is positive, and there is no stress out of the plane. A deviator is a complex
number, scaled so that a double contraction is the `dot` of two:

    p = (sxx + syy)/2      s = sqrt(2) ((sxx - syy)/2 + i sxy)      r = s/p      eta = sqrt(2) |r|
    ev = exx + eyy         e = ((exx - eyy) + i gxy)/sqrt(2)
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from materials.compiling import kernel
from materials.law import Floats

Records = NDArray[Any]
Record = Any  # one row of them, which compiled code reads by attribute

CONSTANTS = np.dtype(
    [
        ("density", float),  # Dr0
        ("modulus_number", float),  # G0
        ("contraction_rate", float),  # hpo
        ("critical", float),  # M
        ("bulk_ratio", float),  # K/G
        ("hardening", float),  # h0
        ("wear_rate", float),  # Ce
        ("early_dilation", float),  # CDR
        ("bias_stiffening", float),  # Ckaf
        ("least_softening", float),  # F_min in reconsolidation, and 1 otherwise
    ]
)

MEMORY = np.dtype(
    [
        ("pressure", float),  # p
        ("ratio", complex),  # r
        ("centre", complex),  # alpha, of the yield surface
        ("volume", float),  # ev since the start
        ("gap", float),  # swelling at the least pressure, which must close before the sand bears again
        ("fabric", complex),  # z
        ("fabric_path", float),  # z_cum
        ("fabric_peak", float),  # z_peak
        ("fabric_at_turn", complex),  # z_in
        ("true_turn", complex),  # alpha at the last reversal
        ("apparent_turn", complex),  # alpha_app
        ("previous_turn", complex),  # alpha_prev
        ("least_turn", complex),  # alpha_min, by component
        ("greatest_turn", complex),  # alpha_max, by component
        ("peak_product", float),  # the greatest p |z| at a reversal; negative before the first
        ("peak_pressure", float),  # p_zp, the pressure then
        # These follow from the first stress, and do not change.
        ("first_pressure", float),  # p0
        ("least_pressure", float),  # p_min
        ("fabric_limit", float),  # z_max
        ("dilation_rate", float),  # Ado
    ]
)

MEMORY_NAMES = tuple(
    name + part
    for name in MEMORY.names or ()
    for part in (("_normal", "_shear") if MEMORY[name].kind == "c" else ("",))
)


def records(memory: Floats) -> Records:
    """(points,) a view of (points, names) memory, with its columns named."""
    return memory.view(MEMORY)[:, 0]


@kernel
def dot(first: complex, second: complex) -> float:
    """The double contraction of two deviators."""
    return first.real * second.real + first.imag * second.imag


@kernel
def size(deviator: complex) -> float:
    """Its length. `abs` guards against overflow, and is several times slower."""
    return math.sqrt(dot(deviator, deviator))


@kernel
def positive(value: float) -> float:
    """Macaulay's brackets, written <x> in the equations."""
    return max(value, 0.0)
