"""How a worker runs one case after another."""

import json
import re
import tempfile
from pathlib import Path

from threadpoolctl import threadpool_limits

from fem.analysis.provenance import start_summary
from fem.analysis.runner import Runner
from fem.analysis.running import checked_section
from fem.analysis.solved import SolvedStage, section_checksum, stage_checksums
from fem.analysis.solving import solve
from fem.analysis.stages.stage_run import Options
from fem.errors import AnalysisError, InputError
from fem.fingerprint import code_fingerprint
from fem.mechanics.section import Section
from fem.model import Model
from fem.model.base import parse
from fem.results.summary import read_summary, summary_bytes
from fem.results.writing import ResultsWriter
from fem.studies.task import Summary, Task

_TABULATED = ("status", "error", "warnings", "stages", "since", "verdict", "limits", "checks", "accuracy")


class CaseRunner:
    """Keeps the last case's mesh, first static stages and factors, for a next one that has the same.

    Every case still passes all the checks of a run, so its row does not depend on what came before.
    """

    def __init__(self) -> None:
        self._options = Options(frames=False)
        self._sections: dict[str, Section] = {}
        self._solved: dict[str, SolvedStage] = {}

    def run(self, task: Task) -> Summary:
        """The parts of the run's summary that a table needs. A failure is given as `error` and `status`."""
        if task.code != code_fingerprint():
            raise RuntimeError(f"this worker has quayfem {code_fingerprint()}, and the study has {task.code}")
        summary: Summary = {}
        with tempfile.TemporaryDirectory(prefix="quayfem-") as name, threadpool_limits(1, "blas"):
            folder = Path(name)
            for relative, content in task.files.items():
                (folder / relative).parent.mkdir(parents=True, exist_ok=True)
                (folder / relative).write_bytes(content)
            try:
                self._analyse(parse(Model, json.loads(task.text), None, folder), folder / "results", summary)
            except (AnalysisError, InputError) as error:
                summary["error"] = re.sub(rf"{re.escape(name)}.\w{{16}}.", "", str(error))
                summary["status"] = "failed" if isinstance(error, AnalysisError) else "refused"
        return {key: summary[key] for key in _TABULATED if key in summary}

    def _analyse(self, model: Model, folder: Path, summary: Summary) -> None:
        general = model.expanded()
        key = section_checksum(general)
        if key not in self._sections:
            self._options = Options(frames=False)
            self._sections = {}
            self._solved = {}
        section = self._sections[key] = checked_section(model, self._options.cache, self._sections.get(key))
        if general.halvings:
            try:
                solve(model, section, folder, self._options)
            finally:
                summary.update(read_summary(folder))
            return
        checksums = {}
        for stage, checksum in zip(general.stages, stage_checksums(general, section), strict=True):
            if stage.type != "static":
                break
            checksums[stage.name] = checksum
        self._solved = {each: self._solved[each] for each in checksums.values() if each in self._solved}

        def remember(solved: SolvedStage) -> None:
            if solved.name in checksums:
                self._solved[checksums[solved.name]] = solved

        with ResultsWriter(folder) as writer:
            start_summary(writer.summary, model, section)
            try:
                Runner(general, section, writer, self._options).run(list(self._solved.values()), remember)
            finally:
                summary.update(json.loads(summary_bytes(writer.summary)))
