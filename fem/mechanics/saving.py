"""A state as plain named arrays, and back."""

import json
from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from fem.arrays import Arrays
from fem.mechanics.columns import Columns
from fem.mechanics.loads.kept import KeptLoad
from fem.mechanics.section import Section
from fem.mechanics.state import JointState, Kinetics, State
from fem.mechanics.system import System
from fem.model import Load
from fem.model.base import plain
from fem.model.plan import Configuration

_VECTORS = ("field", "holding_force", "static_field")


def save(state: State) -> Arrays:
    """All that `restore` needs. What is no number, such as the loads that stay on, is JSON in `facts`."""
    facts = {
        "configuration": _plain_configuration(state.system.configuration),
        "has_weight": state.has_weight,
        "kept_loads": [
            {
                "spec": plain(load.spec),
                "on": _plain_configuration(load.configuration),
                "factor": load.factor,
                "gone": sorted(load.gone),
            }
            for load in state.kept_loads
        ],
    }
    saved: dict[str, NDArray[Any]] = {"facts": np.array(json.dumps(facts))}
    saved["shear_modulus"] = state.system.soil.shear_modulus
    saved |= {name: getattr(state, name) for name in _VECTORS}
    saved |= _prefixed("joints/", asdict(state.joints))
    for number, part in enumerate(state.system.parts):
        saved |= _prefixed(f"parts/{number}/", state.parts[part.name])
    if state.vapour is not None:
        saved["vapour"] = state.vapour
    if state.kinetics:
        saved |= _prefixed("kinetics/", dict(_saved_kinetics(state.kinetics)))
    return saved


def restore(section: Section, saved: Arrays) -> State:
    """The state that `save` gave these arrays for.

    Raises:
        ValueError, KeyError: they are not those of a state of this section.
    """
    facts = json.loads(str(saved["facts"]))
    _require_like("shear_modulus", saved["shear_modulus"], section.areas)
    system = System(section, _configuration(facts["configuration"]), saved["shear_modulus"])
    blank = State.unloaded(system)
    for name in (*_VECTORS, *({"vapour"} & set(saved))):
        _require_like(name, saved[name], blank.field)
    joints = _within("joints/", saved)
    for field in fields(JointState):
        _require_like(f"joints/{field.name}", joints[field.name], getattr(blank.joints, field.name))
    parts = {part.name: _within(f"parts/{number}/", saved) for number, part in enumerate(system.parts)}
    for part, values in blank.parts.items():
        for name, like in values.items():
            _require_like(f"{part}/{name}", parts[part][name], like)
    kept = tuple(
        KeptLoad.on(
            System(section, _configuration(load["on"])),
            TypeAdapter(Load).validate_python(load["spec"]),
            load["factor"],
            frozenset(load["gone"]),
        )
        for load in facts["kept_loads"]
    )
    kinetics = _within("kinetics/", saved)
    return State(
        system=system,
        field=saved["field"],
        parts=parts,
        joints=JointState(**joints),
        has_weight=facts["has_weight"],
        kept_loads=kept,
        holding_force=saved["holding_force"],
        static_field=saved["static_field"],
        kinetics=_kinetics(system, kinetics) if kinetics else None,
        vapour=saved.get("vapour"),
    )


def _saved_kinetics(kinetics: Kinetics) -> Iterator[tuple[str, NDArray[Any]]]:
    yield "velocity", kinetics.velocity
    yield "acceleration", kinetics.acceleration
    yield "longest_step", np.array(kinetics.longest_step)
    if kinetics.flow:
        yield "flow", np.array(kinetics.flow)
    if kinetics.free_field:
        columns, force = kinetics.free_field
        yield "side_force", force
        yield from _prefixed("columns/", save(columns)).items()


def _kinetics(system: System, saved: Arrays) -> Kinetics:
    for name in ("velocity", "acceleration"):
        _require_like(name, saved[name], np.zeros(system.layout.size))
    flow = (saved["flow"][0], saved["flow"][1]) if "flow" in saved else None
    free_field = None
    if "side_force" in saved:
        columns = restore(Columns(system).system.section, _within("columns/", saved))
        free_field = (columns, saved["side_force"])
    return Kinetics(saved["velocity"], saved["acceleration"], flow, free_field, float(saved["longest_step"]))


def _plain_configuration(configuration: Configuration) -> dict[str, Any]:
    names = {"regions": sorted(configuration.regions), "members": sorted(configuration.members)}
    return asdict(configuration) | names


def _configuration(data: dict[str, Any]) -> Configuration:
    names: dict[str, Any] = {key: frozenset(data[key]) for key in ("regions", "members")}
    return Configuration(**data | names)


def _require_like(name: str, array: NDArray[Any], like: NDArray[Any]) -> None:
    if array.shape != like.shape or array.dtype != like.dtype:
        raise ValueError(
            f"{name} is {array.dtype} {array.shape}, and this section needs {like.dtype} {like.shape}"
        )
    if not np.isfinite(array).all():
        raise ValueError(f"{name} is not finite")


def _prefixed(prefix: str, arrays: Arrays) -> dict[str, NDArray[Any]]:
    return {prefix + name: array for name, array in arrays.items()}


def _within(prefix: str, arrays: Arrays) -> dict[str, NDArray[Any]]:
    return {name.removeprefix(prefix): array for name, array in arrays.items() if name.startswith(prefix)}
