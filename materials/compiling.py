"""The one way in which hot loops are compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])

# Sums may be reordered so that they vectorise; NaN and infinity keep their meaning, so divergence shows.
_FLOAT_RULES = {"reassoc", "contract", "nsz", "arcp"}


def kernel(function: Function) -> Function:
    """Compile a function on first use, and keep the machine code on disk for later runs."""
    compiler = numba.njit(cache=True, nogil=True, fastmath=_FLOAT_RULES, error_model="numpy")
    return cast(Function, compiler(function))


def inlined(function: Function) -> Function:
    """A part of a kernel that takes arrays. A real call would count references to each, at every point."""
    compiler = numba.njit(inline="always", fastmath=_FLOAT_RULES, error_model="numpy")
    return cast(Function, compiler(function))
