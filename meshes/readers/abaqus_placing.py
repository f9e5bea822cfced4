"""Where an Abaqus file's nodes lie: in a `*SYSTEM`, moved with an instance, and joined to another's."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from meshes.mesh import Floats, Ints
from meshes.readers.abaqus_keywords import Block

_COINCIDENT = 1e-3  # of the shortest side of a cell


def coordinates(fields: list[str], count: int = 3) -> Floats:
    """Abaqus takes a field that is blank or missing for zero."""
    padded = [*fields, *[""] * count][:count]
    return np.array([float(field.lower().replace("d", "e") or 0) for field in padded])


def in_system(points: Floats, system: Block) -> Floats:
    """From a `*SYSTEM` to global axes. It gives its origin, a point on its x axis, and one in its plane."""
    rows = list(system.rows())
    if not rows:
        return points
    origin = coordinates(rows[0])
    if len(rows[0]) <= 3:
        return np.asarray(points + origin)
    x = coordinates(rows[0][3:]) - origin
    z = np.cross(x, coordinates(rows[1]) - origin) if len(rows) > 1 else np.array([0.0, 0.0, 1.0])
    y = np.cross(z, x)
    if not y.any():
        raise ValueError("the points of a *SYSTEM lie on one line")
    axes = np.array([np.cross(y, z), y, z])
    return np.asarray(origin + points @ (axes / np.linalg.norm(axes, axis=1, keepdims=True)))


def placed(points: Floats, instance: Block) -> Floats:
    """Apply an instance's shift, and then its turn about the axis from a to b (Rodrigues' formula)."""
    rows = list(instance.rows())
    if rows:
        points = points + coordinates(rows[0])
    if len(rows) < 2:
        return points
    a, b, (degrees,) = np.split(coordinates(rows[1], 7), [3, 6])
    if (a == b).all():
        raise ValueError("an instance turns about no axis")
    across = np.cross(np.eye(3), (b - a) / np.linalg.norm(b - a))
    angle = np.radians(degrees)
    turn = np.eye(3) + np.sin(angle) * across + (1 - np.cos(angle)) * across @ across
    return np.asarray(a + (points - a) @ turn.T)


def joined(points: Floats, owners: Ints, sides: Ints) -> Ints:
    """(nodes,) the node that stands for each, once instances share the nodes at which they meet.

    Args:
        owners: (nodes,) the instance of each node.
        sides: (sides, 2) the nodes that follow each other round each cell, mid-side ones too.
    """
    target = np.arange(len(points))
    used = np.unique(sides)
    if len(set(owners[used].tolist())) < 2 or not np.isfinite(points[used]).all():
        return target
    lengths = np.linalg.norm(points[sides[:, 0]] - points[sides[:, 1]], axis=1)
    reach = _COINCIDENT * lengths[lengths > 0].min()
    pairs = used[KDTree(points[used]).query_pairs(reach, output_type="ndarray")]
    pairs = pairs[owners[pairs[:, 0]] != owners[pairs[:, 1]]]
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(points), len(points)))
    _, group = connected_components(links, directed=False)
    return np.asarray(np.unique(group, return_index=True)[1][group])
