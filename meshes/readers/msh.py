"""gmsh's MSH formats 2.2 and 4.1, as text or binary."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from meshes.mesh import Floats, Ints, MeshError
from meshes.readers.listing import Listing, decoded, unusable_cell
from meshes.readers.msh_stream import Stream

# Dimension and number of nodes by element type. gmsh orders these nodes as VTK does.
_TYPES = {15: (0, 1), 1: (1, 2), 8: (1, 3), 2: (2, 3), 9: (2, 6), 3: (2, 4), 16: (2, 8), 10: (2, 9)}
_SOLID_TYPES = frozenset({4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 92, 93})

_Key = tuple[int, int]  # the dimension and tag of an entity or a physical group


@dataclass(frozen=True)
class _Block:
    """Elements of one type, as node tags. One of an unknown type ends the reading, with its first node."""

    kind: int
    groups: list[int]
    nodes: Ints


def read_msh(data: bytes) -> Listing:
    """List the nodes, elements and physical groups of an MSH file."""
    stream = Stream(data)
    names: dict[_Key, str] = {}
    entities: dict[_Key, list[int]] = {}
    nodes: list[tuple[Ints, Floats]] = []
    blocks: list[_Block] = []
    while section := stream.next_section():
        if section == "PhysicalNames":
            names |= _physical_names(stream.rest_of_section())
        elif section == "PartitionedEntities":
            raise MeshError("the mesh is partitioned; save it from gmsh without partitions")
        elif section == "Entities":
            entities |= _entities(stream)
        elif section == "Nodes":
            nodes += _nodes_2(stream) if stream.version == 2 else _nodes_4(stream)
        elif section == "ParametricNodes":
            nodes += _parametric_nodes_2(stream)
        elif section == "Elements":
            blocks += _elements_2(stream) if stream.version == 2 else _elements_4(stream, entities)
            if blocks and blocks[-1].kind not in _TYPES:
                break
        else:
            stream.rest_of_section()
        stream.end_section()
    if not nodes or not blocks:
        raise ValueError(f"it lists no {'elements' if nodes else 'nodes'}")
    return _listing(nodes, blocks, names)


def _physical_names(text: bytes) -> dict[_Key, str]:
    count, *rows = text.strip().splitlines()
    found = [re.fullmatch(rb'\s*(\d)\s+(\d+)\s+"(.*)"\s*', row) for row in rows]
    if len(rows) != int(count) or not all(found):
        raise ValueError("the list of physical names is not complete")
    return {(int(row[1]), int(row[2])): decoded(row[3]) for row in found if row}


def _entities(stream: Stream) -> Iterator[tuple[_Key, list[int]]]:
    for dimension, count in enumerate(stream.sizes(4)):
        for _ in range(count):
            tag = int(stream.integers(1)[0])
            stream.reals(6 if dimension else 3)
            groups = stream.integers(stream.sizes(1)[0])
            if dimension:
                stream.integers(stream.sizes(1)[0])
            yield (dimension, tag), np.abs(groups).tolist()  # the sign is only a direction


def _nodes_2(stream: Stream) -> Iterator[tuple[Ints, Floats]]:
    yield stream.tagged_points(stream.count_line())


def _parametric_nodes_2(stream: Stream) -> Iterator[tuple[Ints, Floats]]:
    for _ in range(stream.count_line()):
        yield stream.tagged_points(1)
        dimension, _ = stream.integers(2).tolist()
        stream.reals(dimension if dimension in (1, 2) else 0)


def _nodes_4(stream: Stream) -> Iterator[tuple[Ints, Floats]]:
    for _ in range(stream.sizes(4)[0]):
        dimension, _, parametric = stream.integers(3).tolist()
        tags = stream.sizes(stream.sizes(1)[0])
        width = 3 + (dimension if parametric else 0)
        yield tags, stream.reals(len(tags) * width).reshape(-1, width)[:, :3]


def _elements_2(stream: Stream) -> Iterator[_Block]:
    remaining = stream.count_line()
    rows: defaultdict[tuple[int, int], list[Ints]] = defaultdict(list)
    while remaining > 0:
        if stream.is_binary:  # a header for each run of elements, which then start with their number
            kind, count, tags = stream.integers(3).tolist()
            skipped = 1
        else:
            _, kind, tags = stream.integers(3).tolist()
            count = 1
            skipped = 0
        if count < 1 or tags < 0:
            raise ValueError("an element's header is not valid")
        if kind not in _TYPES:
            yield _Block(kind, [], stream.integers(skipped + tags + 1)[-1:])
            return
        for row in stream.integers(count * (skipped + tags + _TYPES[kind][1])).reshape(count, -1):
            rows[kind, abs(int(row[skipped])) if tags else 0].append(row[skipped + tags :])
        remaining -= count
    for (kind, group), nodes in rows.items():
        yield _Block(kind, [group] if group else [], np.array(nodes))


def _elements_4(stream: Stream, entities: dict[_Key, list[int]]) -> Iterator[_Block]:
    for _ in range(stream.sizes(4)[0]):
        dimension, entity, kind = stream.integers(3).tolist()
        count = int(stream.sizes(1)[0])
        if kind not in _TYPES:
            yield _Block(kind, [], stream.sizes(2)[1:])
            return
        width = 1 + _TYPES[kind][1]
        nodes = stream.sizes(count * width).reshape(-1, width)[:, 1:]
        yield _Block(kind, entities.get((dimension, entity), []), nodes)


def _listing(nodes: list[tuple[Ints, Floats]], blocks: list[_Block], names: dict[_Key, str]) -> Listing:
    tags, first = np.unique(np.concatenate([tags for tags, _ in nodes]), return_index=True)
    points = np.vstack([points for _, points in nodes])
    if len(tags) < len(points):
        raise ValueError("a node is listed twice")
    listing = Listing(points[first])
    members: list[tuple[_Key, Ints]] = []
    for block in blocks:
        numbers = np.searchsorted(tags, block.nodes).clip(max=len(tags) - 1)
        if (missing := block.nodes[tags[numbers] != block.nodes]).size:
            raise ValueError(f"an element uses node {missing[0]}, which is not listed")
        if block.kind not in _TYPES:
            kind = f"gmsh type {block.kind}"
            raise unusable_cell(kind, block.kind in _SOLID_TYPES, listing.points[numbers[0]])
        if dimension := _TYPES[block.kind][0]:
            part = listing.add_cells(numbers) if dimension == 2 else numbers[:, :2]
            members += [((dimension, group), part) for group in block.groups]
    for (dimension, group), part in sorted(members, key=lambda member: member[0]):
        groups, word = (listing.regions, "region") if dimension == 2 else (listing.lines, "edge")
        groups[names.get((dimension, group)) or f"{word}_{group}"].append(part)
    _account_for_groups(listing, names, {key for key, _ in members})
    return listing


def _account_for_groups(listing: Listing, names: dict[_Key, str], filled: set[_Key]) -> None:
    if points := [name for (dimension, _), name in names.items() if dimension == 0]:
        listing.notes.append(f"the groups of points {', '.join(points)} are left out")
    empty = [name for key, name in names.items() if key[0] in (1, 2) and key not in filled]
    if empty and not filled:
        listing.warnings.append(
            f"the file names {len(empty)} groups ({', '.join(empty)}), but tags no cell with them; "
            "in gmsh, save it as version 4.1, or with SaveAll off, to keep them"
        )
    elif empty:
        listing.warnings.append(f"the groups {', '.join(empty)} hold no cells, and are left out")
    uses = Counter((key[0], names[key]) for key in filled if names.get(key))
    listing.warnings += [
        f"{count} groups are called {name}, and are merged" for (_, name), count in uses.items() if count > 1
    ]
