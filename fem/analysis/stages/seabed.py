"""The seabed's answer to a linear wave: amplitude and phase against depth, and momentary liquefaction."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from fem.analysis.recording.soil_gauges import interpolation
from fem.analysis.stages.marching import Timeline
from fem.analysis.stages.stage_run import StageRun
from fem.analysis.stages.storm import ResidualWatch
from fem.arrays import Complexes, Floats, Sparse
from fem.constants import GRAVITY
from fem.mechanics.drainage import drained_skin
from fem.mechanics.elements.cells import CellPoints, locate
from fem.mechanics.loads.simple import exposed_faces
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.model import Stage, WaveLoad
from fem.solver.response import Response
from fem.waves.linear import bed_pressure, breaking_height, wave_number
from materials.elastic import elastic_stress

_DEPTHS = 80
_LEAST_STEPS_IN_A_PERIOD = 30


class WaveWatch:
    """Takes the amplitude of a stage in time from its last whole wave period."""

    def __init__(self, run: StageRun, stage: Stage, response: Response, timeline: Timeline) -> None:
        self._run = run
        self._response = response
        self._wave = first_wave(stage)
        self._residual: ResidualWatch | None = None
        self._stress_at: Sparse | None = None
        self.watchers: list[Callable[[float], None]] = []
        if self._wave is None:
            return
        check_wave(run, self._wave, response)
        if timeline.interval > self._wave.period / _LEAST_STEPS_IN_A_PERIOD:
            run.warn(
                f"the time step of {timeline.interval:.3g} s is too coarse for the wave's boundary layer; "
                f"use at most {self._wave.period / _LEAST_STEPS_IN_A_PERIOD:.3g} s"
            )
        if timeline.duration >= self._wave.period:
            self._speed = 2 * math.pi / self._wave.period
            self._from = timeline.duration - self._wave.period
            # A least-squares fit of mean, cosine and sine, as a period need not be a whole number of steps.
            self._products = np.zeros((3, 3))
            self.watchers.append(self._watch)
            if response.soil.materials_in_time:
                self._watch_soil(self._wave)
            self._sums = np.zeros((3, len(self._values())))

    def report(self) -> None:
        """Write the profile."""
        if self._wave and self.watchers and np.linalg.matrix_rank(self._products) == 3:
            _, cosine, sine = np.linalg.solve(self._products, self._sums)
            start = self._response.start
            nodal, stress = np.split(cosine + 1j * sine, [len(start.field)])
            report_profile(
                self._run, self._wave, start, nodal, stress.reshape(-1, 4) if len(stress) else None
            )
            if self._residual:
                self._residual.report(self._run)

    def _watch_soil(self, wave: WaveLoad) -> None:
        """The stress of soil with a law in time does not follow from its strain, so it is fitted too."""
        response = self._response
        _, depths, points = _vertical(response.system, wave)
        self._stress_at = interpolation(response.system.section, points)[:, response.soil.points]
        if response.soil.can_liquefy:
            self._residual = ResidualWatch(response, depths, points, wave.period)
            self.watchers.append(self._residual)

    def _values(self) -> Floats:
        change = self._response.change()
        if self._stress_at is None:
            return change
        return np.append(change, self._stress_at @ self._response.soil.skeleton_stress)

    def _watch(self, time: float) -> None:
        if time > self._from * (1 + 1e-9):
            shapes = np.array([1, math.cos(self._speed * time), math.sin(self._speed * time)])
            self._products += np.outer(shapes, shapes)
            self._sums += np.outer(shapes, self._values())


def first_wave(stage: Stage) -> WaveLoad | None:
    """The linear wave that a stage's profile is about."""
    return next((load for load in stage.loads if isinstance(load, WaveLoad)), None)


def check_wave(run: StageRun, wave: WaveLoad, response: Response) -> None:
    """Warn of a wave that would break, and of cells too thick for its boundary layer."""
    highest = breaking_height(wave.period, wave.depth) * (1.5 if wave.standing else 1)
    if wave.height > highest:
        run.warn(
            f"a wave of {wave.height:g} m breaks in this depth, above {highest:.3g} m; linear theory is rough"
        )
    system = response.system
    thickness, coefficient = drained_skin(system, system.water.on_faces(exposed_faces(system, wave.on)))
    layer = np.sqrt(coefficient * wave.period / (2 * math.pi))
    if (thickness > 0.5 * layer).any():
        run.warn(
            f"cells on the bed are up to {thickness.max():.3g} m thick, too coarse for a boundary layer of "
            f"{layer.min():.3g} m; refine edge {wave.on} to {layer.min() / 4:.2g} m"
        )


def _vertical(system: System, wave: WaveLoad) -> tuple[float, Floats, CellPoints]:
    """The x, the depths and the points of a vertical under the bed: at x = 0, or as near as the bed comes."""
    section = system.section
    bed = section.mesh.points[section.mesh.face_nodes(exposed_faces(system, wave.on)).ravel()]
    x, top = bed[np.abs(bed[:, 0]).argmin()]
    depths = (top - section.mesh.points[:, 1].min()) * np.linspace(0, 1, _DEPTHS + 1) ** 2.5
    cells = np.flatnonzero(system.active)
    found = [(depth, locate(section.mesh, np.array([x, top - depth]), cells)) for depth in depths]
    depths = np.array([depth for depth, places in found if places])
    points = CellPoints.at(section.layout, [places[0] for _, places in found if places])
    return x, depths, points


def report_profile(
    run: StageRun, wave: WaveLoad, start: State, amplitude: Complexes, fitted_stress: Complexes | None = None
) -> None:
    """Write the nodal amplitudes on the vertical.

    Args:
        fitted_stress: (depths, 4) the amplitude of the stress in soil that is not elastic, and 0 in the rest.
    """
    system = start.system
    section = start.system.section
    x, depths, points = _vertical(system, wave)
    wet = system.water.saturated[points.cell]
    strain = (points.strain @ amplitude).reshape(-1, 3)
    stress = elastic_stress(strain, system.soil.shear_modulus[points.cell], system.soil.lame[points.cell])
    lift = np.abs(stress[:, 1])
    if fitted_stress is not None:
        stress = np.where(fitted_stress.any(axis=1, keepdims=True), fitted_stress, stress)
        # Such soil bears no tension. What would lift it is its pore pressure beyond that on the bed.
        pressure = points.pressure @ amplitude
        lift = np.abs(pressure - pressure[0])
    ux, uy = (points.displacement @ amplitude).reshape(-1, 2).T
    fields = {"pore_pressure": wet * (points.pressure @ amplitude), "ux": ux, "uy": uy}
    fields |= {"stress_xx": stress[:, 0], "stress_yy": stress[:, 1], "stress_xy": stress[:, 3]}
    buoyant = (system.soil.density[points.cell] - section.water_density) * GRAVITY
    overburden = np.cumsum(buoyant * np.diff(depths, prepend=0))
    table = {"depth": depths, "overburden": overburden, **amplitudes_and_phases(fields)}
    run.writer.write_table(f"stages/{run.name}/profile.csv", table)
    run.summary["seabed"] = {
        "x": x,
        "wavelength": 2 * math.pi / wave_number(wave.period, wave.depth),
        "bed_pressure": bed_pressure(wave.height, wave.period, wave.depth, section.water_density),
        "liquefaction_depth": _liquefaction_depth(depths, lift * wet - overburden),
    }


def amplitudes_and_phases(fields: Mapping[str, Complexes]) -> dict[str, Floats]:
    """The columns of a profile: each field's amplitude, and its lag in degrees."""
    columns = {}
    for name, values in fields.items():
        columns[f"{name}.amplitude"] = np.abs(values)
        columns[f"{name}.phase"] = np.degrees(np.angle(values))
    return columns


def _liquefaction_depth(depths: Floats, excess: Floats) -> float:
    """The greatest depth at which the wave's vertical effective stress exceeds the buoyant overburden.

    At the bed both are zero, so any excess there is the mesh's error and does not count.
    """
    deep = np.flatnonzero(excess[1:] > max(excess[0], 0)) + 1
    if not len(deep):
        return 0.0
    last = np.flatnonzero(excess > 0)[-1]
    if last == len(depths) - 1:
        return float(depths[-1])
    return float(np.interp(0, excess[[last + 1, last]], depths[[last + 1, last]]))
