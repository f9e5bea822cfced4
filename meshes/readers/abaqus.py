"""The mesh in an Abaqus or CalculiX input file: flat, or as parts placed in an assembly."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from meshes.mesh import Floats, MeshError
from meshes.readers.abaqus_keywords import Block, read_blocks
from meshes.readers.listing import Listing, unusable_cell

_CELL = re.compile(r"(?:CPEG?|CPS|D?CAX|[AD]C2D|M3D|R3D|STRI|S)([34689])")
_LINE = re.compile(r"(?:T[23]D|R2D)([23])|B[23]([123])")
_SOLID = re.compile(r"[AD]?C3D|SC\d")
_FITTING = re.compile(r"MASS|ROTARYI|SPRING|DASHPOT|CONN|GAP")  # no part of the section's shape
_GENERATORS = ("ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "system")


@dataclass(frozen=True)
class _Element:
    """Node numbers, with `corners` 3 or 4 for a cell, 2 for a line's ends, and 0 for a fitting."""

    corners: int
    nodes: list[int]


@dataclass
class _Names:
    """The labels and sets of nodes, or of elements, under keys "instance.name" in upper case."""

    kind: str
    labels: defaultdict[str, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    sets: dict[str, set[int]] = field(default_factory=dict)
    shown: dict[str, str] = field(default_factory=dict)

    def define(self, instance: str, label: str, number: int) -> None:
        if self.labels[instance].setdefault(int(label), number) != number:
            raise ValueError(f"{self.kind} {label} is listed twice")

    def find(self, instance: str, item: str) -> set[int]:
        """The members of a set, or the one with a label; either may start with an instance's name."""
        key = f"{instance}.{item}".upper().lstrip(".")
        if key in self.sets:
            return self.sets[key]
        owner, _, label = key.rpartition(".")
        if not label.isdecimal() or int(label) not in self.labels[owner]:
            raise ValueError(f"it uses {self.kind} or set {item}, which is not listed")
        return {self.labels[owner][int(label)]}

    def listed(self, instance: str, block: Block) -> set[int]:
        """The members that a set's block lists."""
        instance = block.parameters.get("instance", instance).upper()
        if "generate" not in block.parameters:
            return set().union(*(self.find(instance, item) for item in block.fields()))
        labels = self.labels[instance]
        members = set[int]()
        for first, last, *step in block.rows():
            span = range(int(first), int(last) + 1, int(step[0]) if step else 1)
            shorter = span if len(span) < len(labels) else labels
            members.update(labels[label] for label in shorter if label in span and label in labels)
        return members


def read_abaqus(data: bytes, folder: Path) -> Listing:
    """List the mesh, with element sets as regions, and node sets and surfaces as edges."""
    blocks = read_blocks(data, folder)
    instances, outside = _instances(blocks)
    deck = _Deck(qualify=len(instances) > 1)
    for instance, own in instances:
        deck.read(instance.required("name"), own, instance)
    deck.read("", outside, Block("instance", {}))
    if blocks[-1].keyword == "element":
        # The format has no end mark, so nodes that wait for their elements are the only sign.
        unused = len(deck.points) - len({node for element in deck.elements for node in element.nodes})
        if unused > (len(deck.points) // 10 + 2 if data.endswith((b"\n", b"\r")) else 0):
            raise ValueError(f"it ends among the elements, with {unused} nodes unused")
    return deck.listing()


def _instances(blocks: list[Block]) -> tuple[list[tuple[Block, list[Block]]], list[Block]]:
    """Each instance with its part's blocks and its own, and the blocks outside all of them."""
    parts: dict[str, list[Block]] = {}
    instances: list[tuple[Block, list[Block]]] = []
    outside: list[Block] = []
    current = outside
    depth = 0
    for block in blocks:
        if block.keyword in ("part", "instance", "assembly"):
            depth += 1
        elif block.keyword in ("endpart", "endinstance", "endassembly"):
            current = outside
            depth = depth - 1
        if block.keyword == "part":
            current = parts[block.required("name").upper()] = []
        elif block.keyword == "instance":
            current = list(parts[block.required("part").upper()])
            instances.append((block, current))
        else:
            current.append(block)
    if depth:
        raise ValueError("a part, instance or assembly has no end")
    if not instances:
        if len(parts) > 1:
            raise ValueError("it has several parts, and no assembly that places them")
        outside = [block for part in parts.values() for block in part] + outside
    return instances, outside


class _Deck:
    """The mesh so far, numbered through all instances."""

    def __init__(self, qualify: bool) -> None:
        self.points: list[Floats] = []
        self.elements: list[_Element] = []
        self._qualify = qualify
        self._nodes = _Names("node")
        self._elements = _Names("element")
        self._surfaces: defaultdict[str, list[list[int]]] = defaultdict(list)

    def read(self, instance: str, blocks: list[Block], placement: Block) -> None:
        """Take in the blocks of one instance, or, with no name, those outside any."""
        first = len(self.elements)
        for block in blocks:
            if block.keyword in _GENERATORS and block.lines:
                raise MeshError(
                    f"*{block.keyword.upper()} is not read; export every node and element in full"
                )
            if block.keyword == "node":
                self._read_nodes(instance, block, placement)
        for block in blocks:
            if block.keyword == "element":
                self._read_elements(instance, block)
        sections = {b.parameters.get("elset", "").upper() for b in blocks if b.keyword == "solidsection"}
        for block in blocks:
            if block.keyword in ("nset", "elset"):
                name = block.required(block.keyword)
                is_shown = "internal" not in block.parameters or name.upper() in sections
                names = self._nodes if block.keyword == "nset" else self._elements
                self._add_set(names, instance, name, self._members(names, instance, block), is_shown)
        for block in blocks:
            if block.keyword == "surface" and block.parameters.get("type", "element").lower() == "element":
                self._read_surface(instance, block)
        if instance and self._qualify:
            self._add_set(self._elements, "", instance, set(range(first, len(self.elements))))

    def listing(self) -> Listing:
        """The cells by their number of nodes, and the sets that are to be shown."""
        listing = Listing(np.array(self.points).reshape(-1, 3))
        widths = np.array([len(item.nodes) if item.corners > 2 else 0 for item in self.elements])
        cell = np.full(len(widths), -1)
        for width in np.unique(widths[widths > 0]):
            chosen = np.flatnonzero(widths == width)
            cell[chosen] = listing.add_cells(np.array([self.elements[index].nodes for index in chosen]))
        for key, name in self._elements.shown.items():
            members = sorted(self._elements.sets[key])
            if cells := [cell[index] for index in members if cell[index] >= 0]:
                listing.regions[name].append(np.array(cells))
            if lines := [
                self.elements[index].nodes for index in members if self.elements[index].corners == 2
            ]:
                listing.lines[name].append(np.array(lines))
        for name, sides in self._surfaces.items():
            listing.lines[name].append(np.array(sides))
        for key, name in self._nodes.shown.items():
            members = list(self._nodes.sets[key] | set(listing.node_sets.get(name, ())))
            listing.node_sets[name] = np.array(members, dtype=np.int64)
        return listing

    def _shown(self, instance: str, name: str) -> str:
        return f"{instance}.{name}" if instance and self._qualify else name

    def _add_set(
        self, names: _Names, instance: str, name: str, members: set[int], is_shown: bool = True
    ) -> None:
        key = f"{instance}.{name}".upper().lstrip(".")
        names.sets.setdefault(key, set()).update(members)
        if name and is_shown:
            names.shown.setdefault(key, self._shown(instance, name))

    def _members(self, names: _Names, instance: str, block: Block) -> set[int]:
        if block.keyword == "nset" and (source := block.parameters.get("elset")):
            elements = self._elements.find(block.parameters.get("instance", instance), source)
            return {node for index in elements for node in self.elements[index].nodes}
        return names.listed(instance, block)

    def _read_nodes(self, instance: str, block: Block, placement: Block) -> None:
        if block.parameters.get("system", "R").upper() != "R":
            raise MeshError("*NODE has cylindrical or spherical coordinates; export x and y")
        first = len(self.points)
        points = np.zeros((len(block.lines), 3))
        for index, (label, x, y, *z) in enumerate(block.rows()):
            self._nodes.define(instance.upper(), label, first + index)
            points[index] = [float(value.lower().replace("d", "e") or 0) for value in (x, y, *z, "")[:3]]
        self.points.extend(_placed(points, placement))
        members = set(range(first, len(self.points)))
        self._add_set(self._nodes, instance, block.parameters.get("nset", ""), members)

    def _read_elements(self, instance: str, block: Block) -> None:
        kind = block.required("type").upper()
        items = block.fields()
        first = len(self.elements)
        if cell := _CELL.match(kind):
            count = int(cell[1])
            corners = 3 if count in (3, 6) else 4
        elif line := _LINE.match(kind):
            count = 3 if line[1] == "3" or line[2] == "2" else 2
            corners = 2
        elif _FITTING.match(kind):
            count = len(next(block.rows())) - 1 if items else 0
            corners = 0
        else:
            (node,) = self._nodes.find(instance, items[1])
            raise unusable_cell(kind, bool(_SOLID.match(kind)), self.points[node])
        if len(items) % (count + 1):
            raise ValueError(f"an element of type {kind} does not have {count} nodes")
        for start in range(0, len(items), count + 1):
            label, *labels = items[start : start + count + 1]
            nodes = [node for item in labels for node in self._nodes.find(instance, item)]
            self._elements.define(instance.upper(), label, len(self.elements))
            self.elements.append(_Element(corners, [nodes[0], nodes[-1]] if corners == 2 else nodes))
        members = set(range(first, len(self.elements)))
        self._add_set(self._elements, instance, block.parameters.get("elset", ""), members)

    def _read_surface(self, instance: str, block: Block) -> None:
        """Take a surface that names its sides S1 to S4; one that leaves any to Abaqus is no edge."""
        rows = list(block.rows())
        if not all(len(row) == 2 and re.fullmatch("[Ss][1-4]", row[1]) for row in rows):
            return
        for item, face in rows:
            for index in self._elements.find(instance, item):
                corners = self.elements[index].nodes[: self.elements[index].corners]
                side = [corners[int(face[1]) - 1], corners[int(face[1]) % len(corners)]]
                self._surfaces[self._shown(instance, block.required("name"))].append(side)


def _placed(points: Floats, instance: Block) -> Floats:
    """Apply an instance's shift, and then its turn about the axis from a to b (Rodrigues' formula)."""
    rows = [np.array(row, dtype=np.float64) for row in instance.rows()]
    if rows:
        points = points + np.r_[rows[0], 0.0][:3]
    if len(rows) < 2:
        return points
    a, b, (degrees,) = np.split(rows[1], [3, 6])
    if (a == b).all():
        raise ValueError("an instance turns about no axis")
    across = np.cross(np.eye(3), (b - a) / np.linalg.norm(b - a))
    angle = np.radians(degrees)
    turn = np.eye(3) + np.sin(angle) * across + (1 - np.cos(angle)) * across @ across
    return np.asarray(a + (points - a) @ turn.T)
