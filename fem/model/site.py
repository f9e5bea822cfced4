"""A site: level ground in layers, and the earthquake under it."""

from typing import Literal

from pydantic import Field

from fem.model.base import Name, Table
from fem.model.motions import Motion
from fem.model.units import Frequency, Length, Time

SITE_STAGE = "quake"
_MOST_LAYERS = 200


class SiteLayer(Table):
    """A level layer of a site."""

    material: Name
    """The name of a material."""
    thickness: Length = Field(ge=0.01, le=5000)
    """Its thickness."""


class Site(Table):
    """A column of level ground, with its surface at y = 0, up which an earthquake travels."""

    layers: tuple[SiteLayer, ...] = Field(min_length=1, max_length=_MOST_LAYERS)
    """From the surface down. Over an absorbing bottom the last layer is elastic, and goes on below."""
    motion: Motion
    """Horizontal acceleration, for the stage `quake`."""
    vertical_motion: Motion | None = None
    """Upward acceleration."""
    bottom: Literal["absorbing", "fixed"] = "absorbing"
    """`absorbing` takes the motion as that of an outcrop; `fixed` as recorded at the foot of the layers."""
    water_level: Length | None = None
    """Level of the water table, negative below the surface; or of the sea. Left out, the site is dry."""
    highest_frequency: Frequency = Field(default=20.0, gt=0, le=200)
    """The mesh has five cells to a shear wave of small strain at this frequency."""
    damping_frequency: Frequency | None = Field(default=None, gt=0)
    """Where the materials' damping ratios hold. Left out, 5 Hz, or the site's own frequency if higher."""
    time_step: Time | None = Field(default=None, gt=0)
    """Left out, 2.5 ms."""
