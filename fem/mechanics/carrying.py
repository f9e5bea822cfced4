"""The one route by which a state moves to another system: to build, to dig, or to take other moduli."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

from fem.arrays import Bools
from fem.mechanics.driving import levelled_pressures, pressed_joints
from fem.mechanics.loads.pattern import LoadPattern, total_mass
from fem.mechanics.state import JointState, State
from fem.mechanics.system import System


def carry(state: State, onto: System) -> State:
    """The state on another system of the same section.

    What has gone is cleared, what is new starts unstressed, and the rest stays. The result is out of
    balance, which the next stepper's transition load takes up.
    """
    before = state.system
    if onto.configuration == before.configuration:
        return replace(state, system=onto)
    # Water that is new to the pores is at rest. The rest keeps its pressure until it flows.
    still_before = before.water.hydrostatic_pressure * state.has_weight
    still = onto.water.hydrostatic_pressure * state.has_weight
    stays = onto.moving_slots | onto.water.wet
    kept = (load.left_in(onto) for load in state.kept_loads)
    carried = replace(
        state,
        system=onto,
        field=levelled_pressures(state.field, before, onto) * stays + still * ~before.water.wet,
        static_field=(state.static_field + still - still_before) * stays,
        parts={part.name: part.carried(state.parts.get(part.name)) for part in onto.parts},
        joints=_joints_left(pressed_joints(state, onto), onto.joint_lengths > 0),
        kept_loads=tuple(load for load in kept if load),
        kinetics=None,
    )
    if not state.has_weight:
        return carried
    # Still water squeezes what has no pores from all sides, so its depth shears nothing.
    is_left = onto.active[onto.section.stress_points.cell, None]
    return carried.with_stress(
        carried.stress + onto.water.sealed_stress - before.water.sealed_stress * is_left
    )


def with_weight(state: State) -> State:
    """The state with self-weight among its loads, if the model has any. The stage has still to bear it."""
    if state.has_weight or not state.system.section.self_weight:
        return state
    return replace(state, has_weight=True).with_stress(state.stress + state.system.water.sealed_stress)


def with_mass_of(state: State, loads: Sequence[LoadPattern]) -> State:
    """The state on a system that has the mass of these loads, and of no others."""
    return carry(state, state.system.with_load_mass(total_mass(state.system, loads)))


def with_confined_moduli(state: State) -> State:
    """The state with the moduli that its stress gives to soil with a `stiffness_exponent`."""
    system = state.system
    return carry(state, system.with_moduli(system.soil.confined_modulus(state.stress)))


def with_moduli_in_time(state: State, has_cycles: bool = True) -> State:
    """The state with the moduli of the laws that a dynamic or consolidation stage uses."""
    system = state.system
    return carry(state, system.with_moduli(system.soil.modulus_in_time(state.soil, has_cycles)))


def _joints_left(joints: JointState, is_joined: Bools) -> JointState:
    left = joints.copy()
    for field in fields(left):
        if field.name != "cavity":
            getattr(left, field.name)[~is_joined] = 0
    return replace(left, cavity=np.zeros_like(left.cavity))
