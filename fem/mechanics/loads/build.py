"""From the loads that a model describes to patterns on a system."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from fem import model
from fem.mechanics.loads.goda import goda_loads
from fem.mechanics.loads.line import line_loads
from fem.mechanics.loads.linear_wave import wave_loads
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.loads.simple import pressure_loads, seismic_loads
from fem.mechanics.system import System

_BUILDERS: Mapping[str, Callable[[Any, System, bool], list[LoadPattern]]] = {
    "pressure": pressure_loads,
    "line": line_loads,
    "seismic": seismic_loads,
    "wave": wave_loads,
    "goda": goda_loads,
}


def build_loads(specs: Sequence[model.Load], system: System, *, in_time: bool) -> list[LoadPattern]:
    """The patterns of these loads: with their histories if `in_time`, and otherwise at their peaks."""
    return [load for spec in specs for load in _BUILDERS[spec.type](spec, system, in_time)]
