import numpy as np
import pymetis
import pytest
from scipy import sparse

from fem.errors import AnalysisError
from fem.mechanics.row_matrix import RowMatrix
from fem.solver.linear import factor as factoring
from fem.solver.linear.factor import Factor
from fem.threads import Threads, usable_cores


def grid_matrix(side, per_node, seed, saddle=False):
    """A random symmetric matrix on a square grid, in nested-dissection order."""
    random = np.random.default_rng(seed)
    line = sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(side, side))
    graph = sparse.kronsum(line, line, format="csr")
    order = np.array(pymetis.nested_dissection(pymetis.CSRAdjacency(graph.indptr, graph.indices))[0])
    matrix = sparse.kron(graph[order][:, order] + sparse.eye_array(side**2), np.ones((per_node,) * 2)).tocsr()
    matrix.data = random.uniform(-1, 1, matrix.nnz)
    matrix += matrix.T
    signs = np.where(saddle & (np.arange(matrix.shape[0]) % per_node == per_node - 1), -1, 1)
    return (matrix + sparse.diags_array(signs * (abs(matrix).sum(axis=1) + 3))).tocsr()


@pytest.fixture(params=["whole", "halved"])
def layout(request, monkeypatch):
    if request.param == "halved":
        monkeypatch.setattr(factoring, "WORTH_HALVING", 0)


@pytest.mark.parametrize(("side", "per_node", "saddle"), [(2, 1, 0), (17, 1, 0), (12, 2, 0), (11, 3, 1)])
def test_the_factor_solves_definite_and_quasi_definite_matrices(layout, side, per_node, saddle):
    matrix = grid_matrix(side, per_node, seed=side, saddle=bool(saddle))
    answer = np.random.default_rng(1).normal(size=matrix.shape[0])
    np.testing.assert_allclose(Factor(matrix).solve(matrix @ answer), answer, atol=1e-12)


def test_the_near_sweeps_give_the_flexibility_of_the_watched_unknowns(layout):
    matrix, watched = grid_matrix(15, 2, seed=3), np.array([0, 1, 40, 41, 300])
    factor, inverse = Factor(matrix, watched), np.linalg.inv(matrix.toarray())
    assert len(factor.near) < factor.size / 2
    for unknown in watched:
        work = factor.vector()
        work[unknown] = 1
        factor.forward_near(work)
        factor.backward_near(work)
        np.testing.assert_allclose(work[watched], inverse[watched, unknown], atol=1e-14)
        assert not np.delete(work, factor.near).any()


def test_two_cores_give_the_same_bits_as_one(monkeypatch):
    monkeypatch.setattr(factoring, "WORTH_HALVING", 0)
    matrix, cores = grid_matrix(90, 3, seed=5, saddle=True), Threads(2)
    factor, rows = Factor(matrix), RowMatrix(sparse.vstack([matrix] * 2), cores)
    for load in np.random.default_rng(2).normal(size=(20, factor.size)):
        np.testing.assert_array_equal(factor.solve(load, cores), factor.solve(load))
        np.testing.assert_allclose(rows.times(load), np.tile(matrix @ load, 2), atol=1e-12)


def test_a_limit_on_threads_is_kept(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert usable_cores() == 1


@pytest.mark.parametrize("rows", [[[1.0, 1], [1, 1]], [[0.0, 1], [1, 0]]])
def test_a_zero_pivot_is_refused(rows):
    with pytest.raises(AnalysisError, match="no unique solution"):
        Factor(sparse.csr_array(rows))
