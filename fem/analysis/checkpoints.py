"""The state after each stage, in the results folder, so that a later run can resume from it."""

import io
import json
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fem.analysis.solved import SolvedStage, stage_checksums
from fem.errors import InputError
from fem.fingerprint import code_fingerprint
from fem.mechanics.saving import restore, save
from fem.mechanics.section import Section
from fem.model import Model
from fem.results import folder as files
from fem.results.losses import stage_losses
from fem.results.reading import StageResults
from fem.results.summary import summary_bytes

INDEX = "checkpoints.json"
STATE = "state.npz"
_CURE = "run again with --overwrite, or use --out"
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    LookupError,
    TypeError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
)


class Checkpoints:
    """The saved states of one folder, for a general model on its section.

    checkpoints.json names the code that wrote them, and each finished stage with the checksum of its input.
    A stage's state.npz holds plain arrays, and never a pickle.

    Attributes:
        kept: the stages that `read` found fit to keep.
    """

    def __init__(self, folder: Path, model: Model, section: Section) -> None:
        self._folder = folder
        self._section = section
        names = [stage.name for stage in model.stages]
        self._checksums = dict(zip(names, stage_checksums(model, section), strict=True))
        self._finished: list[str] = []
        self.kept: list[SolvedStage] = []

    def read(self) -> Sequence[str]:
        """Load the finished stages whose input has not changed, and give the files and folders to keep.

        Raises:
            InputError: a state is damaged or does not fit. Nothing in the folder has changed.
        """
        for earlier, wanted in zip(self._read_index(), self._checksums.items(), strict=False):
            if earlier != wanted:
                break
            self.kept.append(self._load(wanted[0]))
        self._finished = [stage.name for stage in self.kept]
        self.write_index()
        return [INDEX, *(f"{files.STAGES}/{name}" for name in self._finished)]

    def prepare(self, resume: bool) -> None:
        """Before work in a folder within this one: refuse states of other code, or else start the index."""
        if not (resume and self._read_index()):
            self.write_index()

    def write_index(self) -> None:
        """List the stages that can be kept."""
        stages = {name: self._checksums[name] for name in self._finished}
        index = {"format": files.FORMAT, "quayfem": code_fingerprint(), "stages": stages}
        files.write_file(self._folder, INDEX, json.dumps(index, indent=2).encode())

    def add(self, stage: SolvedStage) -> None:
        """Store a stage that has just been solved."""
        record = {"checksum": self._checksums[stage.name], "summary": stage.summary}
        record |= {"warnings": stage.warnings, "defaults": stage.defaults}
        content = io.BytesIO()
        arrays: dict[str, Any] = {
            "record": np.frombuffer(summary_bytes(record), np.uint8),
            **save(stage.state),
        }
        np.savez(content, **arrays)
        files.write_file(self._folder, f"{files.STAGES}/{stage.name}/{STATE}", content.getvalue())
        self._finished.append(stage.name)
        self.write_index()

    def _read_index(self) -> list[tuple[str, str]]:
        path = files.path_inside(self._folder, INDEX)
        if not path.exists():
            if files.listed(self._folder):
                raise InputError(f"{path} is missing, so this folder has no states to resume from: {_CURE}")
            return []
        try:
            index = json.loads(path.read_bytes())
            code = index["quayfem"]
            stages = list(dict(index["stages"]).items())
        except _DAMAGE as error:
            raise InputError(f"{path} is damaged ({error}): {_CURE}") from None
        if code != code_fingerprint():
            raise InputError(
                f"{path}: these states are from quayfem {code}, and this is {code_fingerprint()}. "
                f"Results of different code are never mixed: {_CURE}"
            )
        return stages

    def _load(self, name: str) -> SolvedStage:
        path = files.path_inside(self._folder, f"{files.STAGES}/{name}/{STATE}")
        try:
            with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                arrays = dict(archive)
            record: dict[str, Any] = json.loads(arrays.pop("record").tobytes())
            if record["checksum"] != self._checksums[name]:
                raise ValueError("it was saved by another stage or model")
            state = restore(self._section, arrays)
            stage = SolvedStage(name, state, record["summary"], record["warnings"], record["defaults"])
        except _DAMAGE as error:
            raise InputError(f"{path} is damaged, or does not fit stage {name} ({error}): {_CURE}") from None
        for loss in stage_losses(StageResults(name, path.parent, stage.summary)):
            raise InputError(f"{path.parent}: {loss}: {_CURE}")
        return stage
