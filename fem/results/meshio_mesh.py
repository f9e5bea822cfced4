"""A grid and a frame as a meshio mesh."""

from typing import TYPE_CHECKING

from fem.results.grid import TENSOR_COMPONENTS, Frame, Grid, to_space

if TYPE_CHECKING:
    import meshio


def to_meshio(grid: Grid, frame: Frame, *, nine_nodes: bool = True) -> "meshio.Mesh":
    """The same arrays as in the files, with the triangles before the quadrilaterals.

    Args:
        nine_nodes: false leaves each quadrilateral's middle node out of its cell.
    """
    import meshio

    is_quadrilateral = grid.cells[:, 8] >= 0
    quadrilateral = ("quad9", 9) if nine_nodes else ("quad8", 8)
    kinds = [("triangle6", 6, ~is_quadrilateral), (*quadrilateral, is_quadrilateral)]
    kinds = [(kind, nodes, chosen) for kind, nodes, chosen in kinds if chosen.any()]
    points = len(grid.points)
    return meshio.Mesh(
        to_space("points", grid.points, points),
        [(kind, grid.cells[chosen, :nodes]) for kind, nodes, chosen in kinds],
        point_data={name: to_space(name, values, points) for name, values in frame.point_data.items()},
        cell_data={
            name: [to_space(name, values, len(grid.cells))[chosen] for _, _, chosen in kinds]
            for name, values in {**grid.cell_data, **frame.cell_data}.items()
        },
    )


def split_tensors(mesh: "meshio.Mesh") -> None:
    """Replace each tensor by scalars such as `stress_xx`, for a format that has no six components."""
    for at, label in enumerate(TENSOR_COMPONENTS[:4]):
        for name, values in list(mesh.point_data.items()):
            if values.shape[1:] == (6,):
                mesh.point_data[f"{name}_{label}"] = values[:, at].copy()
        for name, blocks in list(mesh.cell_data.items()):
            if blocks[0].shape[1:] == (6,):
                mesh.cell_data[f"{name}_{label}"] = [values[:, at].copy() for values in blocks]
    mesh.point_data = {name: each for name, each in mesh.point_data.items() if each.shape[1:] != (6,)}
    mesh.cell_data = {name: each for name, each in mesh.cell_data.items() if each[0].shape[1:] != (6,)}
