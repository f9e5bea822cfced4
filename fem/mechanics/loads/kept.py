"""A load that stays on after its stage."""

from dataclasses import dataclass, replace

from fem.mechanics.loads.build import build_loads
from fem.mechanics.loads.line import line_place
from fem.mechanics.loads.pattern import LoadPattern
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
    """

    spec: Load
    configuration: Configuration
    factor: float
    patterns: tuple[LoadPattern, ...]

    @classmethod
    def on(cls, system: System, spec: Load, factor: float = 1.0) -> "KeptLoad":
        """The load, held steady on a system."""
        patterns = tuple(pattern.held_at(factor) for pattern in build_loads([spec], system, in_time=False))
        return cls(spec, system.configuration, factor, patterns)

    def left_in(self, system: System) -> "KeptLoad | None":
        """What is left of it in a later system; None if all its faces have gone."""
        regions = self.configuration.regions & system.configuration.regions
        section = system.section
        plates = self.configuration.members.intersection(section.plates.names)
        if regions == self.configuration.regions and plates <= system.configuration.members:
            return self
        members = plates & system.configuration.members
        remains = System(section, replace(self.configuration, regions=regions, members=members))
        if isinstance(self.spec, PressureLoad | WaveLoad):
            faces = section.edge(self.spec.on, "on")
            if not remains.exposed[tuple(faces.T)].any():
                return None
        if isinstance(self.spec, LineLoad) and line_place(self.spec, remains) is None:
            return None
        return KeptLoad.on(remains, self.spec, self.factor)
