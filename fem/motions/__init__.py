"""Ground motions: record files, sines and synthetic earthquakes, and measures of them. All in SI units."""

from fem.motions.ground import GroundMotion, ground_motion
from fem.motions.measures import (
    arias_intensity,
    response_spectrum,
    significant_duration,
    velocity_and_displacement,
)
from fem.motions.reading import read_record
from fem.motions.record import Component, Record
from fem.motions.spectra import design_spectrum

__all__ = [
    "Component",
    "GroundMotion",
    "Record",
    "arias_intensity",
    "design_spectrum",
    "ground_motion",
    "read_record",
    "response_spectrum",
    "significant_duration",
    "velocity_and_displacement",
]
