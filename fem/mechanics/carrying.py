"""The one route by which a state moves to another system: to build, to dig, or to take other moduli."""

from dataclasses import fields, replace

import numpy as np

from fem.arrays import Bools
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
    field = state.field * (onto.moving_slots | onto.water.wet)
    kept = (load.left_in(onto) for load in state.kept_loads)
    carried = replace(
        state,
        system=onto,
        field=field,
        parts={part.name: part.carried(state.parts.get(part.name)) for part in onto.parts},
        joints=_joints_left(state.joints, onto.joint_lengths > 0),
        kept_loads=tuple(load for load in kept if load),
        kinetics=None,
    )
    return _under_still_water(carried, onto.active & ~before.active) if state.has_weight else carried


def with_weight(state: State) -> State:
    """The state with self-weight among its loads, if the model has any. The stage has still to bear it."""
    if state.has_weight or not state.system.section.self_weight:
        return state
    return _under_still_water(replace(state, has_weight=True), state.system.active)


def with_confined_moduli(state: State) -> State:
    """The state with the moduli that its stress gives to soil with a `stiffness_exponent`."""
    system = state.system
    return carry(state, system.with_moduli(system.soil.confined_modulus(state.stress)))


def with_moduli_in_time(state: State) -> State:
    """The state with the moduli of the laws that a dynamic or consolidation stage uses."""
    system = state.system
    return carry(state, system.with_moduli(system.soil.modulus_in_time(state.soil)))


def _under_still_water(state: State, cells: Bools) -> State:
    """What is placed under water is already squeezed by it, so the depth of the sea shears nothing."""
    is_new = cells[state.system.section.stress_points.cell]
    return state.with_stress(state.stress + state.system.water.sealed_stress * is_new[:, None])


def _joints_left(joints: JointState, is_joined: Bools) -> JointState:
    left = joints.copy()
    for field in fields(left):
        if field.name != "cavity":
            getattr(left, field.name)[~is_joined] = 0
    return replace(left, cavity=np.zeros_like(left.cavity))
