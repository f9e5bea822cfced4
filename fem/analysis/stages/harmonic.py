"""The harmonic and modal stages: small vibrations, which leave the state as they found it."""

import time
from dataclasses import replace
from functools import partial

import numpy as np

from fem.analysis.recording.recorder import Recorder, summarised
from fem.analysis.stages.seabed import check_wave, first_wave, report_profile
from fem.analysis.stages.stage_run import StageRun
from fem.arrays import Complexes, Floats
from fem.mechanics.carrying import with_mass_of
from fem.mechanics.loads.build import build_loads
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.parts.part import Conditions, Regime
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.mechanics.unknowns import SHAKEN, SHAKEN_VERTICALLY, VIBRATING
from fem.model import HarmonicStage, ModalStage, SineMotion
from fem.results.grid import Frame
from fem.solver.dynamics.free_field import harmonic_push
from fem.solver.dynamics.vibration import harmonic_response, natural_modes
from fem.solver.response import Response

_INSTANTS = 24


def run_harmonic(run: StageRun, stage: HarmonicStage, state: State) -> State:
    """Solve for the amplitudes, and record one period of the response."""
    started = time.perf_counter()
    # The loads that stay on do not vibrate, but their masses do.
    masses = [LoadPattern(mass=load.mass) for load in state.loads if load.mass is not None]
    loads = _harmonic_loads(stage, state.system)
    system = with_mass_of(state, [*masses, *loads]).system
    amplitudes = np.array([0, *(load.amplitude for load in loads)], dtype=complex)
    restraints = SHAKEN_VERTICALLY if any(any(load.acceleration) for load in loads) else SHAKEN
    response = Response(State.unloaded(system), loads, restraints, Conditions(Regime.VIBRATION))
    if wave := first_wave(stage):
        check_wave(run, wave, response)
    has_free_field = "free-field" in system.section.supports.values()
    push = (
        harmonic_push(response, [*masses, *loads], restraints, stage.hertz, amplitudes)
        if has_free_field
        else 0.0
    )
    steady = harmonic_response(response, stage.hertz, amplitudes, push)
    _record_period(run, response, steady, stage.hertz)
    run.summary["frequency"] = stage.hertz
    if wave:
        report_profile(
            run, wave, state, response.unknowns.spread @ steady + amplitudes @ response.loads.pressures
        )
    _note_cost(run, response, started)
    return state


def run_modal(run: StageRun, stage: ModalStage, state: State) -> State:
    """Find the lowest natural frequencies. Frame n holds mode n, scaled to a largest displacement of 1."""
    started = time.perf_counter()
    system = with_mass_of(state, state.loads).system
    frequencies, shapes = natural_modes(system, stage.modes)
    response = Response(State.unloaded(system), [], VIBRATING, Conditions(Regime.VIBRATION))
    with Recorder(run.writer, run.name, response, stage.modes) as recorder:
        for number, shape in enumerate(shapes, start=1):
            displacement = recorder.fields.displacement(np.ascontiguousarray(shape))
            sign = np.sign(displacement.flat[np.abs(displacement).argmax()])
            response.vibrate_to(shape / np.hypot(*displacement.T).max() * sign)
            recorder.row(number)
            recorder.frame(number)
            if number == 1:
                recorder.finish()
    run.summary["frequencies"] = frequencies.tolist()
    _note_cost(run, response, started)
    return state


def _harmonic_loads(stage: HarmonicStage, system: System) -> list[LoadPattern]:
    loads = build_loads(stage.loads, system, in_time=True)
    for motion, direction in ((stage.motion, [1, 0]), (stage.vertical_motion, [0, 1])):
        if isinstance(motion, SineMotion):
            x, y = motion.amplitude * np.array(direction)
            loads.append(LoadPattern(acceleration=(x, y), shakes=True))
    speed = 2 * np.pi * stage.hertz
    return [replace(load, history=partial(_real_part, load.amplitude, speed)) for load in loads]


def _record_period(run: StageRun, response: Response, steady: Complexes, hertz: float) -> None:
    speed = 2 * np.pi * hertz
    instants = np.arange(_INSTANTS + 1) / (_INSTANTS * hertz)
    frames = len(instants) * run.options.frames
    with Recorder(run.writer, run.name, response, frames, shaken=True) as recorder:
        # A quarter of a period on, the real part has turned into the imaginary one.
        quarters = []
        members = []
        for number, instant in enumerate(instants):
            response.vibrate_to((steady * np.exp(-1j * speed * instant)).real, speed, instant)
            recorder.row(instant)
            if frames:
                recorder.frame(instant)
            if number in (0, _INSTANTS // 4):
                recorder.flush()
                quarters.append((recorder.last, recorder.fields.frame()))
                members.append(recorder.members.now)
        recorder.members.take_amplitudes(*members)
        (real, real_frame), (imaginary, imaginary_frame) = quarters
        recorder.finish(_with_imaginary(real_frame, imaginary_frame))
    amplitudes = {key: complex(real[key], imaginary[key]) for key in real}
    run.summary.update(summarised(amplitudes, {key: abs(value) for key, value in amplitudes.items()}))
    run.summary.update(recorder.members.summary())


def _note_cost(run: StageRun, response: Response, started: float) -> None:
    run.summary["unknowns"] = response.unknowns.size
    run.summary["steps"] = 1
    run.summary["stepping_seconds"] = time.perf_counter() - started


def _real_part(amplitude: complex, speed: float, times: Floats) -> Floats:
    return np.asarray((amplitude * np.exp(-1j * speed * times)).real)


def _with_imaginary(real: Frame, imaginary: Frame) -> Frame:
    points = {f"{name}_imaginary": imaginary.point_data[name] for name in ("displacement", "pore_pressure")}
    cells = {"effective_stress_imaginary": imaginary.cell_data["effective_stress"]}
    return Frame({**real.point_data, **points}, {**real.cell_data, **cells}, real.joint_data)
