"""Small random sections: a wall on a joint, built in stages, loaded, and then shaken or struck by a wave.

A section is made of rectangles on a grid, and its mesh is written here. So a test can split, move or
mirror it and keep every cell, and then two runs must agree to rounding.

To cover a new key of the model, add a line to `TRAITS`, and use it in the function that makes its table.
Each trait has its own random stream, so the other traits of a seed stay as they were.
"""

import copy
import random
from dataclasses import dataclass
from itertools import pairwise, product
from types import SimpleNamespace

import fem

# A list is a choice, and a tuple is a range.
TRAITS = {
    "cells": ["triangles", "quadrilaterals"],
    "width": (5.0, 7.0),
    "height": (5.0, 6.5),
    "fill": [True, True, False],
    "cap": [True, False],
    "water": [True, True, False],
    "residual_head": [0.0, 0.8],
    "permeability": [1e-5, 0.1],
    "shear_modulus": (4e7, 1.2e8),
    "poisson": (0.28, 0.36),
    "damping": [0.0, 0.03],
    "yields": [True, False],
    "friction_angle": (34.0, 40.0),
    "dilation_share": [0.3, 1.0],
    "stiffness_exponent": [0.0, 0.0, 0.5],
    "at_rest_coefficient": [None, 0.6],
    "base_friction": (0.5, 0.6),
    "residual_share": [1.0, 0.85],
    "drained_joints": [False, False, True],
    "bottom": ["fixed", "absorbing"],
    "sides": ["roller", "free-field"],
    "surcharge": (8e3, 2e4),
    "amplitude": (2.5, 4.0),
    "vertical_share": [0.0, 0.0, 0.3],
    "waves": [True, False],
    "uplift": ["goda", "seepage"],
}

# Between them, these make every choice.
USUAL_SEEDS = (96, 163, 699)

SEA_LEVEL = 3.0
# Tighter than the default, so that two runs whose iterations differ still agree closely.
SOLVER_TOLERANCE = 1e-5


@dataclass
class Section:
    """A model that a test may change freely.

    Attributes:
        boxes: each region's (left, right, bottom, top).
        xs, ys: the lines of the grid. Every side of a box lies on one.
        tables: the model file's tables, but for the mesh.
        place: takes a point of the drawing to where the model has it.
    """

    traits: SimpleNamespace
    boxes: dict
    xs: list
    ys: list
    tables: dict
    place: object = staticmethod(lambda x, y: (x, y))

    def copy(self):
        return copy.deepcopy(self)

    @property
    def stages(self):
        return self.tables["stages"]

    def stage(self, name):
        return next(stage for stage in self.stages if stage["name"] == name)

    def insert_after(self, name, *stages):
        after = self.stages.index(self.stage(name)) + 1
        self.stages[after:after] = stages

    def end_with(self, name):
        del self.stages[self.stages.index(self.stage(name)) + 1 :]

    def split(self, name, new_name, *, x=None, y=None):
        """Give the part of a region beyond a line of the grid another name."""
        left, right, bottom, top = self.boxes[name]
        if x is None:
            self.boxes[name] = (left, right, bottom, y)
            self.boxes[new_name] = (left, right, y, top)
        else:
            self.boxes[name] = (left, x, bottom, top)
            self.boxes[new_name] = (x, right, bottom, top)
        self.tables["regions"][new_name] = dict(self.tables["regions"][name])
        for stage in self.stages:
            if name in stage.get("add", ()):
                stage["add"].append(new_name)

    def mesh_text(self):
        """The mesh, as an Abaqus file."""
        numbers = {}
        cells = []
        members = {name: [] for name in self.boxes}
        for (left, right), (bottom, top) in product(pairwise(self.xs), pairwise(self.ys)):
            region = self._region_at((left + right) / 2, (bottom + top) / 2)
            if region is None:
                continue
            corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
            a, b, c, d = (numbers.setdefault(corner, len(numbers) + 1) for corner in corners)
            for cell in [(a, b, c), (a, c, d)] if self.traits.cells == "triangles" else [(a, b, c, d)]:
                cells.append(cell)
                members[region].append(len(cells))
        lines = ["*Node"]
        lines += [_row(number, *self.place(*corner)) for corner, number in numbers.items()]
        lines.append(f"*Element, type=CPE{len(cells[0])}")
        lines += [_row(number, *cell) for number, cell in enumerate(cells, start=1)]
        for name, own in members.items():
            lines += [f"*Elset, elset={name}", *map(str, own)]
        return "\n".join(lines) + "\n"

    def model(self, folder):
        """The model, with its mesh written into a folder."""
        mesh = folder / "section.inp"
        mesh.write_text(self.mesh_text())
        tables = copy.deepcopy(self.tables)
        for line in tables["edges"].values():
            line[:] = [self.place(*point) for point in line]
        for probe in tables["probes"].values():
            probe["at"] = self.place(*probe["at"])
        return fem.Model(**tables, mesh={"file": str(mesh)})

    def _region_at(self, x, y):
        for name, (left, right, bottom, top) in self.boxes.items():
            if left < x < right and bottom < y < top:
                return name
        return None


def draw(seed, **fixed):
    """The section of a seed. A test fixes the traits that it needs."""
    assert set(fixed) <= set(TRAITS)
    traits = SimpleNamespace(**{name: _draw_trait(seed, name) for name in TRAITS} | fixed)
    traits.waves = traits.waves and traits.water and not traits.fill
    back = traits.width
    xs = [-12.0, -6.0, -2.0, 0.0, back / 2, back, back + 2, back + 6, back + 12]
    ys = [-6.0, -4.0, -2.0, 0.0, 1.5, SEA_LEVEL, SEA_LEVEL + 0.8, traits.height, traits.height + 1]
    boxes = {
        "rock": (xs[0], xs[-1], -6.0, -4.0),
        "bed": (xs[0], xs[-1], -4.0, 0.0),
        "wall": (0.0, back, 0.0, traits.height),
    }
    if traits.cap:
        boxes["cap"] = (0.0, back, traits.height, traits.height + 1)
    if traits.fill:
        boxes["fill"] = (back, xs[-1], 0.0, traits.height)
    made_of = {"rock": "rock", "bed": "sand", "wall": "concrete", "cap": "concrete", "fill": "sand"}
    tables = {
        "materials": _materials(traits),
        "regions": {name: {"material": made_of[name]} for name in boxes},
        "edges": _edges(traits),
        "joints": _joints(traits),
        "supports": {"bottom": traits.bottom, "left": traits.sides, "right": traits.sides},
        "structure": {"region": "wall"},
        "probes": _probes(traits),
        "stages": [*_construction(traits), *_loading(traits)],
    }
    if traits.water:
        tables["water"] = {"level": SEA_LEVEL}
    if traits.water and traits.fill and traits.residual_head:
        tables["water"]["residual_level"] = SEA_LEVEL + traits.residual_head
    return Section(traits, boxes, xs, ys, tables)


def stage(name, kind, **keys):
    """A stage's table, with the suite's tolerance."""
    return {"name": name, "type": kind, "tolerance": SOLVER_TOLERANCE, **keys}


def pressure(value, on="loaded", **keys):
    """A pressure's table."""
    return {"type": "pressure", "on": on, "value": value, **keys}


def _draw_trait(seed, name):
    stream = random.Random(f"{seed} {name}")
    options = TRAITS[name]
    return stream.choice(options) if isinstance(options, list) else round(stream.uniform(*options), 2)


def _row(*values):
    return ", ".join(map(repr, values))


def _materials(traits):
    sand = {
        "shear_modulus": traits.shear_modulus,
        "poisson": traits.poisson,
        "density": 1800.0,
        "damping": traits.damping,
    }
    if traits.water:
        sand.update(saturated_density=2000.0, porosity=0.4, permeability=traits.permeability)
        sand.update(fluid_bulk_modulus=2e9)
    if traits.yields:
        sand.update(model="mohr-coulomb", friction_angle=traits.friction_angle, cohesion=4e3)
        sand.update(dilation_angle=traits.dilation_share * traits.friction_angle)
    if traits.stiffness_exponent:
        sand.update(stiffness_exponent=traits.stiffness_exponent, reference_pressure=5e4)
    if traits.at_rest_coefficient:
        sand.update(at_rest_coefficient=traits.at_rest_coefficient)
    return {
        "sand": sand,
        "rock": {"shear_modulus": 5e8, "poisson": 0.3, "density": 2200.0},
        "concrete": {"shear_modulus": 5e9, "poisson": 0.2, "density": 2200.0, "damping": traits.damping},
    }


def _edges(traits):
    back = traits.width
    edges = {"base": [(0.0, 0.0), (back, 0.0)]}
    if traits.fill:
        edges["back"] = [(back, 0.0), (back, traits.height)]
        edges["loaded"] = [(x, traits.height) for x in (back, back + 2, back + 6)]
    else:
        edges["loaded"] = [(x, traits.height + traits.cap) for x in (0.0, back / 2, back)]
    return edges


def _joints(traits):
    joints = {"base": {"along": "base", "static_friction": traits.base_friction}}
    if traits.residual_share < 1:
        joints["base"]["residual_friction"] = traits.residual_share * traits.base_friction
    if traits.fill:
        joints["back"] = {"along": "back", "friction_angle": 15.0}
    if traits.water and traits.drained_joints:
        for joint in joints.values():
            joint["drained"] = True
    return joints


def _probes(traits):
    # Each lies inside a cell, so that it has one value.
    probes = {
        "wall": {"at": (0.4, traits.height - 0.1)},
        "under": {"at": (0.5, -0.9)},
        "front": {"at": (-5.0, -0.6)},
    }
    if traits.fill:
        probes["fill"] = {"at": (traits.width + 3, 0.9)}
    return probes


def _construction(traits):
    stages = [
        stage("ground", "static", initial_stress="k0" if traits.at_rest_coefficient else "gravity"),
        stage("wall", "static", add=["wall", "cap"] if traits.cap else ["wall"], increments=4),
    ]
    if traits.fill:
        stages.append(stage("fill", "static", add=["fill"], increments=4))
    return stages


def _loading(traits):
    stages = [stage("load", "static", loads=[pressure(traits.surcharge)], increments=4)]
    event = stage("event", "dynamic", duration=0.4, time_step=0.005)
    if traits.damping:
        event["damping_frequency"] = 5.0
    if traits.waves:
        wave = {"type": "goda", "height": 3.0, "period": 4.0, "uplift": traits.uplift}
        wave.update(depth=SEA_LEVEL, berm_depth=SEA_LEVEL, berm_width=0.0)
        event.update(loads=[wave], duration=4.0, time_step=0.05)
    else:
        event["motion"] = {"type": "sine", "amplitude": traits.amplitude, "frequency": 5.0}
    if traits.vertical_share and not traits.waves:
        upward = traits.vertical_share * traits.amplitude
        event["vertical_motion"] = {"type": "sine", "amplitude": upward, "frequency": 10.0}
    return [*stages, event]
