import meshio
import numpy as np
import pytest

import fem


@pytest.mark.parametrize("cells", ["triangles", "quadrilaterals"])
def test_the_last_state_reads_back_from_every_format(block, quayfem, cells):
    results = fem.run(fem.load_model(block, {"mesh.cells": cells}), "out", report=False)
    stage = results["quake"]
    expected = stage.to_meshio()
    assert np.array_equal(
        expected.point_data["displacement"][:, :2], stage.frame().point_data["displacement"]
    )
    for suffix in ("med", "msh", "vtk", "xdmf"):
        status, output, _ = quayfem("export", "out", "--stage", "quake", "--format", suffix)
        assert status == 0
        # meshio cannot read back its own XDMF or MSH with fields on quadratic cells of two kinds.
        if suffix in ("msh", "xdmf") and len(expected.cells) > 1:
            continue
        found = meshio.read(output.strip(), "gmsh" if suffix == "msh" else None)
        assert sum(map(len, found.cells)) == len(stage.grid.cells)
        assert found.points == pytest.approx(expected.points)
        for name, values in expected.point_data.items():
            is_split = name not in found.point_data
            stored = found.point_data[f"{name}_xy" if is_split else name]
            assert stored.squeeze() == pytest.approx(values[:, 3] if is_split else values, nan_ok=True)
    assert quayfem("export", "out", "--format", "stl")[0] == 2
