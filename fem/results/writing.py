"""Write a results folder so that whatever reached it still opens after a kill or a full disk."""

import contextlib
import io
import traceback
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from time import monotonic
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.errors import AnalysisError, InputError
from fem.results import folder as files
from fem.results.folder import claim
from fem.results.grid import Fields, Frame, Grid
from fem.results.held_files import FileHeld
from fem.results.log import log
from fem.results.summary import summary_bytes
from fem.results.tables import header_bytes, rows_bytes, table_bytes
from fem.results.vtkhdf import SeriesWriter
from fem.results.vtu import vtu_bytes

__all__ = ["Frame", "Grid", "ResultsWriter", "StageWriter", "claim"]

# VTK's reader (9.7) opens a file once for the count of frames and again for their times, and overruns
# a buffer if the count rose in between. Raising it seldom makes that rare, at little cost after a kill.
_PUBLISH_SECONDS = 0.25


class ResultsWriter:
    """Holds a results folder for one run.

    Args:
        keep: names what stays of the earlier results, as in `take_folder`.

    Attributes:
        folder: where the results go.
        summary: what `save` writes to summary.json; `format` and `complete` are set here.

    Raises:
        InputError: the folder holds other files, another run is using it, or it holds earlier results
            and `overwrite` is false.
    """

    def __init__(
        self, folder: Path, overwrite: bool = False, keep: Callable[[], Sequence[str]] | None = None
    ) -> None:
        self.folder = Path(folder).absolute()
        self.summary: dict[str, Any] = {"format": files.FORMAT, "complete": False}
        self._complete = False
        with contextlib.ExitStack() as on_failure:
            self._lock = on_failure.enter_context(files.take_folder(Path(folder), overwrite, keep))
            self.save()
            on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, failure: BaseException | None, trace: object) -> None:
        with self._lock:
            self._log_ending(failure)
            try:
                self._write_summary()
            except OSError:
                if failure is None:  # otherwise the first failure is the one to report
                    raise

    def save(self) -> None:
        """Replace summary.json in one step. If another program has locked it, the run goes on."""
        try:
            self._write_summary()
        except FileHeld as error:
            self.log(str(error))

    def log(self, text: str) -> None:
        """Add a line to the log."""
        log(self.folder, text)

    def _log_ending(self, failure: BaseException | None) -> None:
        for warning in self.summary.get("warnings", ()):
            self.log(f"warning: {warning}")
        if failure is None:
            self.log("finished")
        elif isinstance(failure, AnalysisError | InputError):
            self.log(f"failed: {failure}")
        else:
            self.log("stopped:\n" + "".join(traceback.format_exception(failure)).rstrip())

    def _write_summary(self) -> None:
        self.summary.update(format=files.FORMAT, complete=self._complete)
        files.write_file(self.folder, files.SUMMARY, summary_bytes(self.summary))

    def finish(self) -> None:
        """Save the summary as that of a complete run."""
        self._complete = True
        try:
            self.save()
        except BaseException:
            self._complete = self.summary["complete"] = False
            raise

    def claim(self, relative_name: str) -> Path:
        """The path for a file of the results that the caller writes."""
        return claim(self.folder, relative_name)

    def write_text(self, relative_name: str, text: str) -> None:
        """Write a UTF-8 file."""
        files.write_file(self.folder, relative_name, text.encode())

    def write_table(self, relative_name: str, columns: Mapping[str, ArrayLike]) -> None:
        """Write a CSV file; the name includes `.csv`."""
        files.write_file(self.folder, relative_name, table_bytes(columns))

    def stage(
        self, name: str, grid: Grid, joint_grid: Grid | None, columns: Sequence[str], frames: int
    ) -> "StageWriter":
        """Start `stages/NAME`, with a history of `columns` (`time` first) and room for `frames` frames."""
        files.check_file_name(name, name)
        self.save()  # so that a stage that is cut short has the names of its regions and joints
        return StageWriter(self.folder, f"{files.STAGES}/{name}", grid, joint_grid, columns, frames)


def _with_displacement(values: Fields) -> Frame:
    return Frame({"displacement": np.column_stack([values["ux"], values["uy"]]), **values})


class StageWriter:
    """Writes one stage's history, frames and last state.

    A kill loses no history, and only the frames of the last quarter of a second. Other failures lose none.
    """

    def __init__(
        self,
        folder: Path,
        name: str,
        grid: Grid,
        joint_grid: Grid | None,
        columns: Sequence[str],
        frames: int,
    ) -> None:
        self._folder = folder
        self._name = name
        self._grid = grid
        self._joint_grid = joint_grid if joint_grid is not None and len(joint_grid.cells) else None
        self._column_count = len(columns)
        self._frame_limit = frames
        self._frame_count = 0
        self._series: dict[str, SeriesWriter] = {}
        self._published_at = monotonic()
        history = f"{name}/{files.HISTORY}"
        if files.path_inside(folder, history).exists():
            raise InputError(f"{folder / history} exists already: stage names must differ by more than case")
        files.write_file(folder, history, header_bytes(columns))
        self._history = io.FileIO(folder / history, "a")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._history, contextlib.ExitStack() as closing:
            for series in reversed(self._series.values()):
                closing.callback(series.close)

    def add_rows(self, rows: Floats) -> None:
        """Append (rows, columns) values to the history, as whole lines."""
        rows = np.asarray(rows)
        if rows.shape[1:] != (self._column_count,):
            raise ValueError(f"history rows have shape {rows.shape}, not (rows, {self._column_count})")
        files.append_whole(self._history, rows_bytes(rows))
        self._publish_if_due()

    def add_frame(self, time: float, frame: Frame) -> None:
        """Append a frame, in single precision. Every frame has the fields of the first."""
        if self._frame_count >= self._frame_limit:
            raise ValueError(f"{self._name} was opened with room for {self._frame_limit} frames")
        # Joints go first, so that a reader who finds a frame of the fields finds its joints too.
        if self._joint_grid is not None:
            self._extend(files.JOINT_FRAMES, self._joint_grid, time, Frame(frame.joint_data))
        self._extend(files.FIELD_FRAMES, self._grid, time, frame)
        self._frame_count += 1
        self._publish_if_due()

    def write_final(self, frame: Frame) -> None:
        """Write the last state, in double precision."""
        if self._joint_grid is not None:
            joints = vtu_bytes(self._joint_grid, Frame(frame.joint_data))
            files.write_file(self._folder, f"{self._name}/{files.FINAL_JOINTS}", joints)
        files.write_file(self._folder, f"{self._name}/{files.FINAL_FIELDS}", vtu_bytes(self._grid, frame))

    def add_plate_frame(self, time: float, grid: Grid, values: Fields) -> None:
        """Append the values along the plates. Call it just before `add_frame`."""
        self._extend(files.PLATE_FRAMES, grid, time, _with_displacement(values))

    def write_plates(self, grid: Grid, values: Fields) -> None:
        """Write the last values along the plates, as a table too."""
        name = self._name
        files.write_file(
            self._folder, f"{name}/{files.FINAL_PLATES}", vtu_bytes(grid, _with_displacement(values))
        )
        x, y = grid.points.T
        columns = {"plate": np.repeat(grid.cell_data["plate"], 3), "x": x, "y": y, **values}
        files.write_file(self._folder, f"{name}/{files.PLATE_TABLE}", table_bytes(columns))

    def _publish_if_due(self) -> None:
        if monotonic() - self._published_at >= _PUBLISH_SECONDS:
            for series in self._series.values():
                series.publish()
            self._published_at = monotonic()

    def _extend(self, file_name: str, grid: Grid, time: float, frame: Frame) -> None:
        if file_name in self._series:
            self._series[file_name].add(time, frame)
        else:
            name = f"{self._name}/{file_name}"
            self._series[file_name] = SeriesWriter(self._folder, name, grid, self._frame_limit, time, frame)
