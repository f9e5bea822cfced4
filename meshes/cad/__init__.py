"""A section from a CAD drawing: closed outlines become regions by their layer, and open lines edges."""

from meshes.cad.outlines import CadSection, trace_section
from meshes.cad.strokes import Sheet, read_sheet

__all__ = ["CadSection", "Sheet", "read_sheet", "trace_section"]
