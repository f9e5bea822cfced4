"""One case as a worker gets it, with its files inside, and how the worker runs it."""

import copy
import hashlib
import json
import re
import tempfile
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from itertools import takewhile
from pathlib import Path
from typing import Any

from fem.errors import AnalysisError, InputError
from fem.model import Model, StaticStage
from fem.model.base import parse, plain

VERSION = version("quayfem")

Summary = dict[str, Any]

# Each thread keeps the state that its last static stages left, with the factors that it holds.
_last = threading.local()


@dataclass(frozen=True)
class Task:
    """A model as JSON. It names its `files` by their content, so any machine can run it."""

    text: str
    files: Mapping[str, bytes]
    version: str = VERSION

    @classmethod
    def of(cls, model: Model, pack: Callable[[Path], tuple[str, bytes]]) -> "Task":
        """`pack` is `packed`, which the caller may cache."""
        data, files = plain(model), {}
        motions = [
            stage.get(key, {}) for stage in data.get("stages", []) for key in ("motion", "vertical_motion")
        ]
        motions = [table for motion in motions for table in (motion, motion.get("vertical", {}))]
        for table in (data.get("mesh", {}), *motions):
            if "file" in table:
                table["file"], content = pack(Path(table["file"]))
                files[table["file"]] = content
        return cls(json.dumps(data), files)

    @property
    def digest(self) -> str:
        """The same for tasks that must give the same result."""
        return hashlib.sha256(f"{self.version} {self.text}".encode()).hexdigest()[:32]


def packed(path: Path) -> tuple[str, bytes]:
    """A file's name within a task, and its content."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return f"{hashlib.sha256(content).hexdigest()[:16]}/{path.name}", content


def run_task(task: Task) -> Summary:
    """The warnings and stages of the run's summary. A failure is given as `error` and `status`."""
    from threadpoolctl import threadpool_limits

    if task.version != VERSION:
        raise RuntimeError(f"this worker has quayfem {VERSION}, and the study has {task.version}")
    summary: Summary = {}
    with tempfile.TemporaryDirectory(prefix="quayfem-") as name, threadpool_limits(1, "blas"):
        folder = Path(name)
        for relative, content in task.files.items():
            (folder / relative).parent.mkdir(exist_ok=True)
            (folder / relative).write_bytes(content)
        try:
            _run(json.loads(task.text), folder, summary)
        except (AnalysisError, InputError) as error:
            summary["error"] = re.sub(rf"{re.escape(name)}.\w{{16}}.", "", str(error))
            summary["status"] = "failed" if isinstance(error, AnalysisError) else "refused"
    return {
        key: summary[key]
        for key in ("status", "error", "warnings", "stages", "verdict", "limits")
        if key in summary
    }


def _run(data: dict[str, Any], folder: Path, summary: Summary) -> None:
    # The solver is loaded by the workers alone.
    from fem.analysis.preflight import first_system
    from fem.analysis.provenance import start_summary
    from fem.analysis.running import checked_section, run_stages
    from fem.mechanics.state import State
    from fem.results.summary import summary_bytes
    from fem.results.writing import ResultsWriter

    model = parse(Model, data, None, folder)
    general = model.expanded()
    shared = len(list(takewhile(lambda stage: isinstance(stage, StaticStage), general.stages)))
    later = [(stage.name, stage.type, getattr(stage, "add", ())) for stage in general.stages[shared:]]
    key = json.dumps([{**plain(general), "stages": plain(general.stages[:shared])}, later]).replace(
        folder.name, ""
    )
    is_built = getattr(_last, "key", None) == key
    section = checked_section(model, _last.state.system.section if is_built else None)
    with ResultsWriter(folder / "results") as writer:
        start_summary(writer.summary, model, section)
        known = len(writer.summary["warnings"])
        try:
            if is_built:
                writer.summary["warnings"] += _last.summary["warnings"][_last.known :]
                writer.summary["stages"] = copy.deepcopy(_last.summary["stages"])
            else:
                _last.key = None
                start = State.unloaded(first_system(section))
                _last.state = run_stages(writer, general, start, frames=False, count=shared)
                _last.key, _last.summary, _last.known = key, copy.deepcopy(writer.summary), known
            run_stages(writer, general, _last.state, frames=False)
        finally:
            summary.update(json.loads(summary_bytes(writer.summary)))
