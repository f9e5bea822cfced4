"""The mesh in an Abaqus or CalculiX input file: flat, or as parts placed in an assembly."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from meshes.mesh import Floats, Ints, MeshError
from meshes.readers.abaqus_elements import Kind, is_solid, kind_of
from meshes.readers.abaqus_keywords import Block, read_blocks
from meshes.readers.abaqus_names import Names
from meshes.readers.abaqus_placing import coordinates, in_system, joined, placed
from meshes.readers.listing import Listing, unusable_cell

_GENERATORS = ("ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy")
_CONSTRAINTS = (
    "tie",
    "contactpair",
    "contact",
    "equation",
    "mpc",
    "embeddedelement",
    "coupling",
    "rigidbody",
)


@dataclass(frozen=True)
class _Element:
    """Node numbers, with `corners` as in `Kind`; a line keeps only its ends."""

    corners: int
    nodes: list[int]

    @property
    def sides(self) -> list[tuple[int, int]]:
        """The ends of sides S1, S2 and so on. A line is its own side."""
        ends = self.nodes[: self.corners]
        return [(ends[at], ends[(at + 1) % len(ends)]) for at in range(1 if len(ends) == 2 else len(ends))]


def read_abaqus(data: bytes, folder: Path) -> Listing:
    """List the mesh, with element sets as regions, and node sets and surfaces as edges."""
    blocks = read_blocks(data, folder)
    instances, outside = _instances(blocks)
    deck = _Deck(qualify=len(instances) > 1)
    for instance, own in instances:
        deck.read(instance.required("name"), own, instance)
    deck.read("", outside, Block("instance", {}))
    listing = deck.listing()
    listing.has_no_end_mark = blocks[-1].keyword == "element"
    parts = {block.required("name") for block in blocks if block.keyword == "part"}
    placed_parts = {instance.required("part").upper() for instance, _ in instances}
    if instances and (idle := sorted(name for name in parts if name.upper() not in placed_parts)):
        listing.warnings.append(f"no instance places {', '.join(idle)}, so that part is left out")
    if used := sorted({block.keyword for block in blocks} & set(_CONSTRAINTS)):
        listing.warnings.append(f"its contacts and constraints ({', '.join(used)}) are not read")
    return listing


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
        self._points: list[Floats] = []
        self._owners: list[str] = []
        self._all: list[_Element] = []
        self._qualify = qualify
        self._nodes = Names("node")
        self._elements = Names("element")
        self._surfaces = Names("side")
        self._sides: list[tuple[int, int]] = []
        self._warnings: list[str] = []
        self._notes: list[str] = []

    def read(self, instance: str, blocks: list[Block], placement: Block) -> None:
        """Take in the blocks of one instance, or, with no name, those outside any."""
        first = len(self._all)
        system = Block("system", {})
        for block in blocks:
            if block.keyword in _GENERATORS and block.lines:
                raise MeshError(
                    f"*{block.keyword.upper()} is not read; export every node and element in full"
                )
            if block.keyword == "system":
                system = block
            if block.keyword == "node":
                self._read_nodes(instance, block, system, placement)
        for block in blocks:
            if block.keyword == "element":
                self._read_elements(instance, block)
        sections = {b.parameters.get("elset", "").upper() for b in blocks if b.keyword == "solidsection"}
        for block in blocks:
            if block.keyword in ("nset", "elset"):
                name = block.required(block.keyword)
                is_shown = "internal" not in block.parameters or name.upper() in sections
                names = self._nodes if block.keyword == "nset" else self._elements
                names.add(instance, name, self._members(names, instance, block), is_shown)
        for block in blocks:
            if block.keyword == "surface":
                self._read_surface(instance, block)
        if instance and self._qualify:
            self._elements.add("", instance, set(range(first, len(self._all))))

    def listing(self) -> Listing:
        """The cells by their number of nodes, and the sets that are to be shown."""
        listing = Listing(np.array(self._points).reshape(-1, 3), warnings=self._warnings, notes=self._notes)
        node = self._joined(listing)
        widths = np.array([len(item.nodes) if item.corners > 2 else 0 for item in self._all])
        cell = np.full(len(widths), -1)
        for width in np.unique(widths[widths > 0]):
            chosen = np.flatnonzero(widths == width)
            cell[chosen] = listing.add_cells(node[np.array([self._all[index].nodes for index in chosen])])
        for name, members in self._elements.by_name(self._qualify, listing.warnings).items():
            if cells := [cell[index] for index in sorted(members) if cell[index] >= 0]:
                listing.regions[name].append(np.array(cells))
            if lines := [
                self._all[index].nodes for index in sorted(members) if self._all[index].corners == 2
            ]:
                listing.lines[name].append(node[np.array(lines)])
        for name, members in self._surfaces.by_name(self._qualify, listing.warnings).items():
            if name in listing.lines:
                listing.warnings.append(f"{name} is a set of lines, so the surface is called {name}.surface")
                name += ".surface"
            if members:
                listing.lines[name].append(node[np.array([self._sides[each] for each in sorted(members)])])
        for name, members in self._nodes.by_name(self._qualify, listing.warnings).items():
            listing.node_sets[name] = node[sorted(members)]
        return listing

    def _joined(self, listing: Listing) -> Ints:
        """The node that stands for each, where instances meet."""
        rings = [item.nodes for item in self._all if item.corners > 2 and self._qualify]
        sides = [pair for ring in rings for pair in zip(ring, [*ring[1:], ring[0]], strict=True)]
        names, owners = np.unique(self._owners, return_inverse=True)
        node = joined(listing.points, owners, np.array(sides, dtype=np.int64).reshape(-1, 2))
        moved = np.flatnonzero(node != np.arange(len(node)))
        meetings = Counter(zip(names[owners[node[moved]]], names[owners[moved]], strict=True))
        listing.warnings += [
            f"instances {one} and {other} are joined at {count} coincident nodes; a joint can part them"
            for (one, other), count in meetings.items()
        ]
        listing.accounted_for += [*moved, *(n for item in self._all if item.corners <= 2 for n in item.nodes)]
        return node

    def _members(self, names: Names, instance: str, block: Block) -> set[int]:
        if block.keyword == "nset" and (source := block.parameters.get("elset")):
            elements = self._elements.find(block.parameters.get("instance", instance), source)
            return {node for index in elements for node in self._all[index].nodes}
        return names.listed(instance, block)

    def _read_nodes(self, instance: str, block: Block, system: Block, placement: Block) -> None:
        if block.parameters.get("system", "R").upper() != "R":
            raise MeshError("*NODE has cylindrical or spherical coordinates; export x and y")
        first = len(self._points)
        points = np.zeros((len(block.lines), 3))
        for index, (label, *fields) in enumerate(block.rows()):
            self._nodes.define(instance.upper(), label, first + index)
            points[index] = coordinates(fields)
        self._points.extend(placed(in_system(points, system), placement))
        self._owners += [instance] * len(points)
        self._nodes.add(instance, block.parameters.get("nset", ""), set(range(first, len(self._points))))

    def _read_elements(self, instance: str, block: Block) -> None:
        name = block.required("type").upper()
        items = block.fields()
        first = len(self._all)
        kind = kind_of(name)
        if kind is None:
            (node,) = self._nodes.find(instance, items[1])
            raise unusable_cell(name, is_solid(name), self._points[node])
        count = kind.nodes or (len(next(block.rows())) - 1 if items else 0)
        if len(items) % (count + 1):
            raise ValueError(f"an element of type {name} does not have {count} nodes")
        for start in range(0, len(items), count + 1):
            label, *labels = items[start : start + count + 1]
            nodes = [node for item in labels for node in self._nodes.find(instance, item)]
            self._elements.define(instance.upper(), label, len(self._all))
            self._all.append(_Element(kind.corners, [nodes[0], nodes[-1]] if kind.corners == 2 else nodes))
        elset = block.parameters.get("elset", "")
        self._elements.add(instance, elset, set(range(first, len(self._all))))
        if kind.family and items:
            owner = ".".join(filter(None, (instance, elset)))
            self._tell_of(kind, f"the {len(self._all) - first} {kind.family} elements ({name})", owner)

    def _tell_of(self, kind: Kind, elements: str, owner: str) -> None:
        elements += f" of {owner}" if owner else ""
        if kind.corners > 2:
            # gmsh calls every plane cell plane-stress, and every line on an edge a truss in space.
            remarks = self._notes if kind.family == "plane-stress" else self._warnings
            remarks.append(f"{elements} are read as plane-strain cells")
        elif kind.corners == 2:
            remarks = self._notes if re.fullmatch(r"Line\d+", owner) else self._warnings
            remarks.append(f"{elements} are left out: they give no stiffness, and at most name an edge")
        else:
            self._warnings.append(f"{elements} are left out")

    def _read_surface(self, instance: str, block: Block) -> None:
        name = block.required("name")
        kind = block.parameters.get("type", "element").lower()
        if kind == "node":
            nodes = set().union(*(self._nodes.find(instance, row[0]) for row in block.rows()))
            is_taken = self._nodes.sets.get(f"{instance}.{name}".upper().lstrip("."), nodes) != nodes
            if is_taken:
                self._warnings.append(f"{name} is a set of nodes, so the surface is called {name}.surface")
            self._nodes.add(instance, f"{name}.surface" if is_taken else name, nodes)
        elif kind == "element" and not {"combine", "crop"} & set(block.parameters):
            first = len(self._sides)
            for item, *face in block.rows():
                self._sides += self._sides_of(self._elements.find(instance, item), "".join(face))
            self._surfaces.add(instance, name, set(range(first, len(self._sides))))
        else:
            self._warnings.append(f"surface {name} is not a list of sides or nodes, and is left out")

    def _sides_of(self, members: set[int], face: str) -> list[tuple[int, int]]:
        """Side S1 to S4 of each element. With no such label, those that no other element has."""
        elements = [self._all[index] for index in sorted(members) if self._all[index].corners]
        if numbered := re.fullmatch("[SE]([1-4])", face.upper()):
            return [each.sides[int(numbered[1]) - 1 if each.corners > 2 else 0] for each in elements]
        uses: defaultdict[frozenset[int], int] = defaultdict(int)
        for side in (side for each in self._all if each.corners > 2 for side in each.sides):
            uses[frozenset(side)] += 1
        return [
            side
            for each in elements
            for side in each.sides
            if each.corners == 2 or uses[frozenset(side)] == 1
        ]
