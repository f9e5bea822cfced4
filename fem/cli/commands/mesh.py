"""`quayfem mesh`: what a mesh file holds."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fem.errors import InputError

if TYPE_CHECKING:
    from meshes import Mesh


def command(
    file: Annotated[
        Path, typer.Argument(help="A mesh (gmsh, Abaqus, VTK, MED, XDMF, Nastran...), or a .dxf drawing.")
    ],
    unit: Annotated[
        str | None,
        typer.Option(help="The file's unit of length, such as mm. Left out, a drawing's own, or m."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    gap: Annotated[
        str | None, typer.Option(help='The widest gap to close in a drawing, such as "10 mm".')
    ] = None,
    ignore: Annotated[list[str] | None, typer.Option(help="A layer of a drawing to leave out.")] = None,
) -> None:
    """Check a mesh file or a drawing, and list its regions and edges."""
    if file.suffix.lower() == ".dxf":
        from fem.cli.drawing import describe_drawing, drawing_summary

        found = drawing_summary(file, unit, gap, ignore or [])
        print(json.dumps(found, indent=2) if as_json else describe_drawing(found))
    elif gap or ignore:
        raise InputError(f"{'--gap' if gap else '--ignore'} applies to a .dxf drawing, and {file} is none")
    else:
        _show_mesh(file, unit or "m", as_json)


def _show_mesh(file: Path, unit: str, as_json: bool) -> None:
    from meshes import MeshError
    from meshes.readers import read_with_own_names
    from meshes.topology import name_bounding_box

    try:
        own = read_with_own_names(file, _metres_in(unit))
    except MeshError as error:
        raise InputError(str(error)) from error
    mesh = name_bounding_box(own)
    quadrilaterals = int(mesh.is_quadrilateral.sum())
    summary = {
        "cells": len(mesh.cells),
        "triangles": len(mesh.cells) - quadrilaterals,
        "quadrilaterals": quadrilaterals,
        "nodes": len(mesh.points),
        "area": float(mesh.cell_areas().sum()),
        "bounds": [mesh.points.min(axis=0).tolist(), mesh.points.max(axis=0).tolist()],
        "regions": list(mesh.regions),
        "edges": list(own.edges),
        "bounding_box_edges": [name for name in mesh.edges if name not in own.edges],
        "warnings": list(mesh.warnings),
        "notes": list(mesh.notes),
    }
    for warning in mesh.warnings:
        typer.echo(f"warning: {warning}", err=True)
    print(json.dumps(summary, indent=2) if as_json else _describe(mesh, summary))


def _metres_in(unit: str) -> float:
    if unit == "m":
        return 1.0
    from fem.model.units import to_si

    try:
        return to_si(f"1 {unit}", "m")
    except ValueError as error:
        raise InputError(f"--unit {unit!r} is not a unit of length, such as m, cm or mm") from error


def _describe(mesh: "Mesh", summary: dict[str, Any]) -> str:
    (left, bottom), (right, top) = summary["bounds"]
    areas = mesh.cell_areas()
    lines = [
        "{cells} cells ({triangles} triangles, {quadrilaterals} quadrilaterals), "
        "{nodes} nodes when quadratic, area {area:.7g} m2".format_map(summary),
        f"x from {left:.10g} to {right:.10g} m, y from {bottom:.10g} to {top:.10g} m",
    ]
    for name, cells in mesh.regions.items():
        lines.append(f"region {name}: {len(cells)} cells, {areas[cells].sum():.7g} m2")
    for name, faces in mesh.edges.items():
        note = "" if name in summary["edges"] else " (on the bounding box)"
        lines.append(f"edge {name}: {len(set(mesh.face_nodes(faces)[:, 2]))} faces{note}")
    return "\n".join([*lines, *(f"note: {note}" for note in mesh.notes)])
