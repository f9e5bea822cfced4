"""The order in which to eliminate the nodes of a graph, so that the factor stays sparse."""

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import spilu

from fem.arrays import Ints, Sparse


def elimination_rank(graph: Sparse) -> Ints:
    """(nodes,) each node's place in the order, for a symmetric graph with an empty diagonal.

    It is METIS's nested dissection where pymetis is installed, and otherwise minimum degree.
    """
    try:
        import pymetis
    except ImportError:
        return _minimum_degree(graph)
    _, rank = pymetis.nested_dissection(pymetis.CSRAdjacency(graph.indptr, graph.indices))
    return np.asarray(rank, dtype=np.int64)


def _minimum_degree(graph: Sparse) -> Ints:
    """scipy offers SuperLU's ordering only with a factor, so ask for one that drops nearly every entry."""
    links = (graph != 0).astype(np.float64)
    matrix = (diags_array(2.0 * np.diff(graph.indptr) + 1) - links).tocsc()
    matrix.indices = matrix.indices.astype(np.intc)
    matrix.indptr = matrix.indptr.astype(np.intc)
    factor = spilu(
        matrix,
        drop_tol=1,
        fill_factor=1,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    return np.asarray(factor.perm_c, dtype=np.int64)
