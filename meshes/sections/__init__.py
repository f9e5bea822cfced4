"""Standard sections, from the levels and widths on a drawing to named polygons."""

from meshes.sections.caisson import CaissonSection, draw_caisson_section
from meshes.sections.drawing import Backfill, CaissonDrawing, Mound
from meshes.sections.overlay import DrawingError
from meshes.sections.seabed import SeabedSection, draw_seabed

__all__ = [
    "Backfill",
    "CaissonDrawing",
    "CaissonSection",
    "DrawingError",
    "Mound",
    "SeabedSection",
    "draw_caisson_section",
    "draw_seabed",
]
