"""Plane-strain finite elements for quay walls, breakwaters and seabeds.

    import fem
    results = fem.run(fem.load_model("quay-wall.toml"))

Names are imported on first use, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fem import analytic, model, motions, rigid, waves
    from fem.analysis.checking import ModelCheck, check
    from fem.analysis.running import run
    from fem.errors import AnalysisError, InputError, RangeWarning
    from fem.model import Model, load_model
    from fem.results.comparing import Comparison, compare
    from fem.results.reading import Results, open_results
    from fem.results.report import write_report
    from fem.studies.study import Study, load_study
    from fem.studies.sweeping import StudyResults, sweep

__all__ = [
    "AnalysisError",
    "Comparison",
    "InputError",
    "Model",
    "ModelCheck",
    "RangeWarning",
    "Results",
    "Study",
    "StudyResults",
    "analytic",
    "check",
    "compare",
    "load_model",
    "load_study",
    "model",
    "motions",
    "open_results",
    "rigid",
    "run",
    "sweep",
    "waves",
    "write_report",
]

_HOMES = {
    "AnalysisError": "fem.errors",
    "Comparison": "fem.results.comparing",
    "InputError": "fem.errors",
    "Model": "fem.model",
    "ModelCheck": "fem.analysis.checking",
    "RangeWarning": "fem.errors",
    "Results": "fem.results.reading",
    "Study": "fem.studies.study",
    "StudyResults": "fem.studies.sweeping",
    "check": "fem.analysis.checking",
    "compare": "fem.results.comparing",
    "load_model": "fem.model",
    "load_study": "fem.studies.study",
    "open_results": "fem.results.reading",
    "run": "fem.analysis.running",
    "sweep": "fem.studies.sweeping",
    "write_report": "fem.results.report",
}
_NEED_NEIGHBOURS = ("Model", "check", "load_model", "load_study", "run", "sweep")


def __getattr__(name: str) -> object:
    if name in _NEED_NEIGHBOURS:
        importlib.import_module("fem.shadowing").refuse_shadows()
    if name in _HOMES:
        return getattr(importlib.import_module(_HOMES[name]), name)
    if name in __all__:
        return importlib.import_module(f"fem.{name}")
    raise AttributeError(f"module 'fem' has no attribute {name!r}; it offers {', '.join(__all__)}")


def __dir__() -> list[str]:
    return __all__
