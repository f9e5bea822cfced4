"""A stage that has been solved, and the checksum of all that it depended on."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from fem.errors import InputError
from fem.mechanics.section import Section
from fem.mechanics.state import State
from fem.model import Model
from fem.model.base import plain
from fem.model.member_checks import plate_marks
from fem.model.plan import plan
from fem.results.stage_summary import StageSummary
from meshes.readers.companions import companion_files

# No stage's mechanics reads these, and the assessments are made anew for a stage that is kept.
_NO_INPUT = ("title", "title_block", "accuracy", "limits", "criteria", "pseudo_static", "stages")


@dataclass(frozen=True)
class SolvedStage:
    """What a later run needs to keep a stage without solving it again.

    Attributes:
        summary, warnings, defaults: what the solving itself reported, before any assessment.
    """

    name: str
    state: State
    summary: StageSummary
    warnings: list[str]
    defaults: dict[str, Any]


def section_checksum(model: Model) -> str:
    """The same for general models that must give the same section."""
    configurations = [asdict(each) for each in dict.fromkeys(plan(model))]
    return _checksum(
        [_section_tables(model), model.wants_quadrilaterals, configurations, *plate_marks(model)]
    )


def stage_checksums(model: Model, section: Section) -> list[str]:
    """For each stage of a general model, a checksum of its input and of all that came before."""
    mesh = section.mesh
    arrays = [mesh.points, mesh.cells, section.cell_region, *mesh.edges.values()]
    meshed = hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()
    checksums = [_checksum([_section_tables(model), meshed, section.table and asdict(section.table)])]
    for stage, configuration in zip(model.stages, plan(model), strict=True):
        keys = {key: value for key, value in plain(stage).items() if key != "allowed_damage"}
        checksums.append(_checksum([checksums[-1], keys, asdict(configuration)]))
    return checksums[1:]


def file_checksum(path: Path) -> str:
    """That of a file's content."""
    try:
        with path.open("rb") as file:
            return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _section_tables(model: Model) -> dict[str, Any]:
    return {key: value for key, value in plain(model).items() if key not in _NO_INPUT}


def _checksum(data: object) -> str:
    return hashlib.sha256(json.dumps(_by_content(data), default=sorted).encode()).hexdigest()[:32]


def _by_content(data: Any) -> Any:
    """A file counts by its name and content, wherever it lies."""
    if isinstance(data, list):
        return [_by_content(item) for item in data]
    if not isinstance(data, Mapping):
        return data
    found = {key: _by_content(value) for key, value in data.items()}
    if isinstance(file := data.get("file"), str):
        files = [Path(file), *companion_files(Path(file))]
        found["file"] = [Path(file).name, *map(file_checksum, files)]
    return found
