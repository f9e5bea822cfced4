"""Driving a plate into stressed ground, or drawing it out. Neither disturbs the ground."""

from dataclasses import replace

import numpy as np

from fem.arrays import Floats
from fem.mechanics.loads.pattern import LoadSet
from fem.mechanics.state import JointState, State
from fem.mechanics.system import System


def pressed_joints(state: State, onto: System) -> JointState:
    """The joints of a state, with those of the plates that `onto` adds taking over the ground's stress.

    A joint that began with no force would let the soil relax into it, and a soft one a long way.
    """
    before = state.system
    section = before.section
    added = (onto.configuration.members - before.configuration.members) & set(section.plates.names)
    if not added:
        return state.joints
    driven = System(section, replace(before.configuration, members=before.configuration.members | added))
    parts = {part.name: part.carried(state.parts.get(part.name)) for part in driven.parts}
    loose = replace(state, system=driven, parts=parts)
    unbalanced = section.layout.displacements(LoadSet(driven, state.loads).forces[0] - loose.internal_force())
    joints = section.joints
    new = np.flatnonzero(driven.joint_lengths > before.joint_lengths)
    lengths = (driven.joint_lengths - before.joint_lengths)[new]
    nodes = joints.node_a[new]
    forces = unbalanced[nodes] * (lengths / np.bincount(nodes, lengths)[nodes])[:, None]
    pressed = state.joints.copy()
    pressed.shear[new] += (forces * joints.tangents[new]).sum(axis=1)
    pressed.normal[new] += np.minimum((forces * joints.normals[new]).sum(axis=1), 0)
    return pressed


def levelled_pressures(field: Floats, before: System, onto: System) -> Floats:
    """The nodal vector with one pore pressure on both sides of the plates that `onto` has lost."""
    if not (before.lining.in_place & ~onto.lining.in_place).any():
        return field
    levelled = field.copy()
    pressures = onto.layout.pressures(levelled)
    is_wet = onto.layout.pressures(before.water.wet & onto.water.wet)
    pools = onto.lining.pools[is_wet]
    pressures[is_wet] = np.bincount(pools, pressures[is_wet])[pools] / np.bincount(pools)[pools]
    return levelled
