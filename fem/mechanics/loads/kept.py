"""A load that stays on after its stage."""

from dataclasses import dataclass, replace

from fem.mechanics.loads.build import build_loads
from fem.mechanics.loads.line import line_place
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.loads.simple import pressure_on
from fem.mechanics.system import System
from fem.model import LineLoad, Load, PressureLoad, WaveLoad
from fem.model.plan import Configuration


@dataclass(frozen=True)
class KeptLoad:
    """It stays on the faces that it was put on, though fill may cover them, and goes when they go.

    Attributes:
        spec: the load as the model states it.
        configuration: what stood when it was applied, less what has gone since.
        factor: the last value of its history.
        gone: the regions that have gone since. A pressure does not spread to what they covered.
    """

    spec: Load
    configuration: Configuration
    factor: float
    patterns: tuple[LoadPattern, ...]
    gone: frozenset[str]

    @classmethod
    def on(
        cls, system: System, spec: Load, factor: float = 1.0, gone: frozenset[str] = frozenset()
    ) -> "KeptLoad":
        """The load, held steady on a system."""
        if gone and isinstance(spec, PressureLoad):
            built = _pressure_left(spec, system, gone)
        else:
            built = build_loads([spec], system, in_time=False)
        patterns = tuple(pattern.held_at(factor) for pattern in built)
        return cls(spec, system.configuration, factor, patterns, gone)

    def left_in(self, system: System) -> "KeptLoad | None":
        """What is left of it in a later system; None if all its faces have gone."""
        regions = self.configuration.regions & system.configuration.regions
        section = system.section
        plates = self.configuration.members.intersection(section.plates.names)
        if regions == self.configuration.regions and plates <= system.configuration.members:
            return self
        members = plates & system.configuration.members
        remains = System(section, replace(self.configuration, regions=regions, members=members))
        gone = self.gone | (self.configuration.regions - regions)
        if isinstance(self.spec, WaveLoad):
            faces = section.edge(self.spec.on, "on")
            if not remains.exposed[tuple(faces.T)].any():
                return None
        if isinstance(self.spec, LineLoad) and line_place(self.spec, remains) is None:
            return None
        left = KeptLoad.on(remains, self.spec, self.factor, gone)
        return left if left.patterns else None


def _pressure_left(spec: PressureLoad, system: System, gone: frozenset[str]) -> list[LoadPattern]:
    """What was put on cells and plates that are still in place, now that these regions have gone."""
    configuration = system.configuration
    first = System(system.section, replace(configuration, regions=configuration.regions | gone))
    faces = system.section.edge(spec.on, "on")
    is_left = first.exposed & (system.active[:, None] | first.lining.covered)
    faces = faces[is_left[tuple(faces.T)]]
    return [pressure_on(faces, spec, first)] if len(faces) else []
