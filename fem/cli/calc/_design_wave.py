"""The keys of a design wave for Goda's formula."""

from fem.model.base import Flag, Table
from fem.model.units import Angle, Length, Number, Time
from fem.waves.goda import GodaWave


class DesignWave(Table):
    """A wave and the mound that it meets."""

    height: Length
    """Of the design wave, the highest of the storm."""
    period: Time
    """Of the wave."""
    depth: Length
    """Of the water in front of the mound."""
    berm_depth: Length
    """Of the water over the berm's armour."""
    berm_width: Length
    """In front of the caisson."""
    significant_height: Length | None = None
    """Needed on a sloping seabed."""
    seabed_slope: Number = 0.0
    """Rise over run."""
    angle: Angle = 0.0
    """Between the wave's direction and the face's normal; used as given."""
    impulsive: Flag = True
    """Include Takahashi's impulsive pressure."""

    def at_caisson(
        self, *, base_depth: float, freeboard: float, width: float, water_density: float
    ) -> GodaWave:
        """With the sizes that Goda's formula takes from the caisson."""
        keys = {key: getattr(self, key) for key in DesignWave.model_fields}
        return GodaWave(
            **keys, base_depth=base_depth, freeboard=freeboard, width=width, water_density=water_density
        )
