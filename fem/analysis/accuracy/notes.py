"""What a run's summary says of its meshes, and of how far they can be trusted."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fem.mechanics.state import State
from fem.model.tables import ACCURACIES
from fem.results.folder import coarser_folder

_MOSTLY = 0.5

Summary = Mapping[str, Any]


def note_accuracy(summary: dict[str, Any], state: State, coarser: Sequence[Summary]) -> None:
    """Add `accuracy` to the summary of a run that has ended.

    Args:
        state: the last that it reached.
        coarser: the summaries of the runs on coarser meshes, the coarsest first.
    """
    meshes = [
        {
            "folder": coarser_folder(number),
            **{key: run[key] for key in ("cells", "unknowns", "error") if key in run},
        }
        for number, run in enumerate(coarser, start=1)
    ]
    meshes.append({"cells": len(state.system.section.areas), "unknowns": summary["unknowns"]})
    notes = _on_several(summary, coarser) if coarser else _on_one(summary, state)
    summary["accuracy"] = {"level": ACCURACIES[len(coarser)], "meshes": meshes, "notes": list(notes)}
    if coarser and ("error" in summary) != ("error" in coarser[-1]):
        summary["warnings"].append(_one_mesh_failed(coarser[-1]))


def _on_one(summary: Summary, state: State) -> Iterator[str]:
    section = state.system.section
    points = section.stress_points
    yielded = state.soil["plastic_strain"] * points.weights
    if not yielded.any() and any("safety_factor" in stage for stage in summary["stages"].values()):
        yielded = section.by_cell(lambda material: material.yields)[points.cell] * points.weights
    if not yielded.any():
        return
    yield (
        "The soil yields, and one mesh cannot show its own error: that is unknown, and as a rule on the "
        'unsafe side. Use accuracy = "design" to estimate it.'
    )
    if yielded[~section.mesh.is_quadrilateral[points.cell]].sum() > _MOSTLY * yielded.sum():
        yield (
            "It yields mostly in triangles, which lock: they move too little and stand too long. Mesh with "
            'quadrilaterals, or let "design" cut the triangles into them.'
        )


def _on_several(summary: Summary, coarser: Sequence[Summary]) -> Iterator[str]:
    stages = summary["stages"].values()
    if any("estimate" in stage for stage in stages):
        yield (
            f"Values are those of the finest of {len(coarser) + 1} meshes. "
            "An estimate extrapolates to far smaller cells; it is not a bound."
        )
    elif "error" not in summary:
        yield (
            "There is no structure or safety factor to estimate. "
            f"Compare these results with those of the coarser mesh, in {coarser_folder(len(coarser))}."
        )


def _one_mesh_failed(coarser: Summary) -> str:
    if "error" in coarser:
        return (
            "accuracy: the run on the coarser mesh failed, so from there on nothing has an estimate, and no "
            f"limit counts as met. The section may be near collapse. That run said: {coarser['error']}"
        )
    return (
        "accuracy: the run reached its end on the coarser mesh, but not on the finer one. "
        "Coarse cells are too strong, so the section may be near collapse. Do not design on the coarser run"
    )
