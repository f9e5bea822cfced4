"""The harmonic and modal stages: small vibrations, which leave the state as they found it."""

import time
from dataclasses import replace
from functools import partial

import numpy as np

from fem.analysis.recording.recorder import Recorder
from fem.analysis.stages.seabed import check_wave, first_wave, report_profile
from fem.analysis.stages.stage_run import StageRun
from fem.arrays import Floats
from fem.mechanics.loads.build import build_loads
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.state import State
from fem.mechanics.unknowns import SHAKEN, SHAKEN_VERTICALLY, VIBRATING
from fem.model import HarmonicStage, ModalStage, SineMotion
from fem.results.grid import Frame
from fem.solver.dynamics.free_field import harmonic_push
from fem.solver.dynamics.vibration import harmonic_response, natural_modes
from fem.solver.response import Response

_INSTANTS = 24
_ELASTIC = np.zeros(0, dtype=np.int64)


def run_harmonic(run: StageRun, stage: HarmonicStage, state: State) -> State:
    """Solve for the amplitudes, and record one period of the response."""
    started, system, speed = time.perf_counter(), state.system, 2 * np.pi * stage.hertz
    loads = build_loads(stage.loads, system, in_time=True)
    for motion, direction in ((stage.motion, [1, 0]), (stage.vertical_motion, [0, 1])):
        if isinstance(motion, SineMotion):
            x, y = motion.amplitude * np.array(direction)
            loads.append(LoadPattern(acceleration=(x, y), shakes=True))
    loads = [replace(load, history=partial(_real_part, load.amplitude, speed)) for load in loads]
    amplitudes = np.array([0, *(load.amplitude for load in loads)], dtype=complex)
    holds = SHAKEN_VERTICALLY if any(any(load.acceleration) for load in loads) else SHAKEN
    response = Response(State.unloaded(system), loads, holds, soil_points=_ELASTIC)
    if wave := first_wave(stage):
        check_wave(run, wave, response)
    has_free_field = "free-field" in system.section.model.supports.values()
    push = harmonic_push(response, loads, holds, stage.hertz, amplitudes) if has_free_field else 0.0
    steady = harmonic_response(response, stage.hertz, amplitudes, push)

    def show(instant: float) -> None:
        response.movement = (steady * np.exp(-1j * speed * instant)).real.copy()
        response.acceleration = -(speed**2) * response.movement
        response.factors = response.factors_at(np.array([instant]))[0]
        response.contact.force = response.contact.rows.times(response.movement)

    instants = np.arange(_INSTANTS + 1) / (_INSTANTS * stage.hertz)
    with Recorder(run.writer, run.name, response, len(instants) * run.frames, shaken=True) as recorder:
        # A quarter of a period on, the real part has turned into the imaginary one.
        parts = []
        for number, instant in enumerate(instants):
            show(instant)
            recorder.row(instant)
            if run.frames:
                recorder.frame(instant)
            if number in (0, _INSTANTS // 4):
                recorder.flush()
                parts.append((recorder.last, recorder.fields.frame()))
        (real, real_frame), (imaginary, imaginary_frame) = parts
        recorder.finish(_with_imaginary(real_frame, imaginary_frame))
        recorder.last = {key: complex(real[key], imaginary[key]) for key in real}
        recorder.peak = {key: abs(value) for key, value in recorder.last.items()}
        run.summary.update(recorder.summary(), frequency=stage.hertz, unknowns=response.unknowns.size)
    if wave:
        report_profile(
            run, wave, state, response.unknowns.spread @ steady + amplitudes @ response.loads.pressures
        )
    run.summary.update(steps=1, stepping_seconds=time.perf_counter() - started)
    return state


def run_modal(run: StageRun, stage: ModalStage, state: State) -> State:
    """Find the lowest natural frequencies. Frame n holds mode n, scaled to a largest displacement of 1."""
    started = time.perf_counter()
    frequencies, shapes = natural_modes(state.system, stage.modes)
    response = Response(State.unloaded(state.system), [], VIBRATING, soil_points=_ELASTIC)
    with Recorder(run.writer, run.name, response, stage.modes) as recorder:
        for number, shape in enumerate(shapes, start=1):
            displacement = recorder.fields.displacement(np.ascontiguousarray(shape))
            response.movement = (
                shape
                / np.hypot(*displacement.T).max()
                * np.sign(displacement.flat[np.abs(displacement).argmax()])
            )
            response.contact.force = response.contact.rows.times(response.movement)
            recorder.row(number)
            recorder.frame(number)
            if number == 1:
                recorder.finish()
    run.summary.update(frequencies=frequencies.tolist(), unknowns=response.unknowns.size)
    run.summary.update(steps=1, stepping_seconds=time.perf_counter() - started)
    return state


def _real_part(amplitude: complex, speed: float, times: Floats) -> Floats:
    return np.asarray((amplitude * np.exp(-1j * speed * times)).real)


def _with_imaginary(real: Frame, imaginary: Frame) -> Frame:
    points = {f"{name}_imaginary": imaginary.point_data[name] for name in ("displacement", "pore_pressure")}
    cells = {"effective_stress_imaginary": imaginary.cell_data["effective_stress"]}
    return Frame({**real.point_data, **points}, {**real.cell_data, **cells}, real.joint_data)
