"""From listed edges to a `Graph`. Every way in passes here, so one set of rules holds for all."""

from collections.abc import Callable, Hashable, Sequence
from numbers import Number
from typing import Any, Literal

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from workbench._intake import sides, signs
from workbench._intake.columns import find, weight_among
from workbench._intake.options import UNSAID, Wanted, check_combination
from workbench._intake.table import Edges
from workbench._internal import Kind, graph_from_rows
from workbench._support.feedback import notify
from workbench._support.wording import counted
from workbench.graph import Graph

MAX_NODES = 2**31 - 1  # rows hold 32-bit positions
_MOST_ATTRIBUTE_CELLS = 10**8


def build_graph(
    nodes: Sequence[Hashable],
    sources: ArrayLike,
    targets: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    kind: Wanted | Kind = UNSAID,
    directed: bool | np.ndarray | None = None,
    side: ArrayLike | Literal["ends"] | None = None,
    side_names: tuple[Any, Any] = ("source", "target"),
    sum_repeats: bool | None = False,
    node_data: Any = None,
    name: str = "",
    weight_name: str = "weight",
) -> Graph:
    """The graph whose edges join the positions `sources` and `targets` of the distinct `nodes`.

    A pair listed again, in either direction unless the graph is directed, has its weights summed.
    Without weights it is one edge, unless `sum_repeats` makes the count its weight; None is for
    data to which that option does not apply. A weight of 0 is no edge.

    `kind` is the graph that is wanted, and `directed` and `side` are what the data say. `directed`
    tells arcs from undirected edges, for all or for each; None is for a list that does not say.
    `side` is 0 or 1 for each node, or "ends" if the sources are one side and the targets the other.
    """
    check_combination(kind)
    _check_size(len(nodes))
    first, second = np.asarray(sources, np.int32), np.asarray(targets, np.int32)
    values: np.ndarray
    if weights is None:
        values = np.ones(first.size, np.float64 if sum_repeats else np.bool_)
    else:
        values = np.asarray(weights, np.float64)
        _check_weights(nodes, first, second, values, kind)
        if not kind.signed and (n_negative := np.count_nonzero(values < 0)):
            notify(
                f"The negative edges are left out: {n_negative:,} of the {values.size:,} listed."
            )
            values = np.maximum(values, 0)
    signs_only = isinstance(kind, Wanted) and kind.signs_only
    if signs_only and sum_repeats:
        values = np.sign(values)

    network = sides.Network(nodes, first, second, {} if node_data is None else dict(node_data))
    network, side = _with_sides(network, values, kind.bipartite, side, side_names)
    nodes, first, second, columns = network
    if not kind.directed:
        if kind.directed is None and directed is not None and np.any(directed):
            remedy = " In as_graph or read_graph, directed=True (--directed) keeps the directions."
            remedy = "" if kind.bipartite else remedy
            notify(f"The graph is directed; its edges are taken as undirected.{remedy}")
        first, second = np.minimum(first, second), np.maximum(first, second)
    elif directed is not None:
        if first.size and not np.any(directed):
            notify("The graph is undirected, so each edge is taken as two opposite arcs.")
        back = ~np.asarray(directed, np.bool_) & (first != second)  # an edge is an arc each way
        first, second = np.append(first, second[back]), np.append(second, first[back])
        values = np.append(values, values[back])

    listed = _summed(nodes, first, second, values, kind, may_sum=sum_repeats is not None)
    if signs_only and not sum_repeats:
        listed.data = np.sign(listed.data.astype(np.float64))
    loops = listed.diagonal().astype(np.float64)
    if loops.any():
        upper = scipy.sparse.triu(listed, k=1, format="csr")
        listed = upper + scipy.sparse.tril(listed, k=-1, format="csr") if kind.directed else upper
    rows = listed if kind.directed else listed + listed.T
    rows.sort_indices()
    is_weighted = values.dtype != np.bool_ and ((rows.data != 1).any() or not _ones(loops))
    return graph_from_rows(
        nodes,
        rows.indptr.astype(np.int64),
        rows.indices.astype(np.int32, copy=False),
        rows.data if is_weighted else None,
        loops,
        node_data=columns,
        name=name,
        weight_name=weight_name,
        directed=bool(kind.directed),
        signed=bool(kind.signed),
        side=side,
    )


def _with_sides(
    network: sides.Network,
    weights: np.ndarray,
    wanted: bool | None,
    said: Any,
    names: tuple[Any, Any],
) -> tuple[sides.Network, np.ndarray | None]:
    """The network with room for its sides, and those sides; None if they are not wanted."""
    if not wanted:
        if wanted is None and not isinstance(said, str):
            sides.remark_on_sides(network, said)
        return network, None
    if isinstance(said, str):
        network, side = sides.split_by_ends(network, names)
    else:
        are_edges = weights != 0
        linked = network._replace(
            sources=network.sources[are_edges], targets=network.targets[are_edges]
        )
        if said is None:
            side = sides.find_sides(linked)
        else:
            side = sides.checked_sides(linked, np.asarray(said, np.int8))
    return network._replace(columns=sides.without_side_columns(network.columns, side)), side


def _summed(
    nodes: Sequence[Hashable],
    rows: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    kind: Wanted | Kind,
    *,
    may_sum: bool,
) -> scipy.sparse.csr_array:
    """The matrix in which repeated entries are summed, and which holds no 0."""

    def matrix_of(entries: np.ndarray) -> scipy.sparse.csr_array:
        return scipy.sparse.coo_array((entries, (rows, columns)), shape=(len(nodes),) * 2).tocsr()

    matrix = matrix_of(values)
    if values.dtype == np.bool_:
        if repeats := values.size - matrix.nnz:
            remedy = " To sum them as weights, use sum_repeats=True (--sum-repeats)."
            notify(
                f"{repeats:,} of the listed edges repeat an earlier pair, and each pair is taken "
                f"once.{remedy if may_sum else ''}"
            )
    elif not np.isfinite(matrix.data).all():
        entries = matrix.tocoo()
        _check_weights(nodes, entries.row, entries.col, entries.data, kind)
    elif kind.signed and matrix.nnz < values.size:
        # 0.1 + 0.2 − 0.3 cancels too, though rounding leaves a trace of it.
        rounding = matrix_of(4 * np.finfo(float).eps * np.abs(values)).data
        cancelled = (np.abs(matrix.data) <= rounding) & (rounding > 0)
        if cancelled.any():
            entries, at = matrix.tocoo(), cancelled.argmax()
            notify(
                f"The weights of {counted(cancelled.sum(), 'repeated pair')} sum to 0, which is no "
                f"edge, such as {nodes[entries.row[at]]!r} and {nodes[entries.col[at]]!r}."
            )
            matrix.data[cancelled] = 0
    matrix.eliminate_zeros()
    return matrix


def graph_of_matrix(
    matrix: Any,
    nodes: Sequence[Hashable] | None = None,
    *,
    weighted: bool = True,
    kind: Wanted = UNSAID,
    is_one_mode: bool = False,
    **details: Any,
) -> Graph:
    """The graph of an adjacency matrix. The two halves of a symmetric one are the same edges.

    If a bipartite graph is wanted, and the matrix is not plainly one of all nodes by all nodes,
    then its rows are one side and its columns the other. `is_one_mode` is for a format which says
    that its rows and columns are the same nodes. The sides are then those that the edges force.
    """
    if kind.bipartite and matrix.ndim == 2 and not (is_one_mode or _is_of_one_mode(matrix)):
        return graph_of_biadjacency(matrix, nodes, weighted=weighted, kind=kind, **details)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    nodes = range(matrix.shape[0]) if nodes is None else nodes
    _check_size(len(nodes))
    entries = _entries(matrix)
    precision = np.finfo(matrix.dtype).eps if matrix.dtype.kind == "f" else 0.0
    if weighted:
        _check_weights(nodes, entries.row, entries.col, entries.data, kind)
    rows = entries.tocsr()
    rows.eliminate_zeros()
    _check_diagonal(rows)
    if not weighted:
        rows.data[:] = 1
    symmetric = not kind.directed and _is_symmetric(rows, float(precision))
    edges = scipy.sparse.triu(rows, format="coo") if symmetric else rows.tocoo()
    weights = None if (edges.data == 1).all() else edges.data
    details |= {"kind": kind, "directed": not symmetric, "sum_repeats": None}
    return build_graph(nodes, edges.row, edges.col, weights, **details)


def graph_of_biadjacency(
    matrix: Any, nodes: Sequence[Hashable] | None = None, *, weighted: bool = True, **details: Any
) -> Graph:
    """The rows are side 0 and the columns side 1. Without labels they are numbered in a row."""
    entries, (height, width) = _entries(matrix), matrix.shape
    _check_size(height + width)
    entries.eliminate_zeros()
    labels: Sequence[Hashable]
    if nodes is None or isinstance(nodes, range):
        start = 0 if nodes is None else nodes.start
        labels = range(start, start + height + width)
    else:
        labels = [f"{axis} {label}" for axis in ("row", "column") for label in nodes]
    weights = entries.data if weighted and (entries.data != 1).any() else None
    side = np.arange(height + width) >= height
    return build_graph(
        labels, entries.row, entries.col + height, weights, side=side, sum_repeats=None, **details
    )


def _entries(matrix: Any) -> scipy.sparse.coo_array:
    letter = matrix.dtype.kind
    if letter not in "biuf" and not (letter == "O" and all(map(is_number, matrix.flat))):
        raise ValueError(f"an adjacency matrix must hold real numbers, not {matrix.dtype}")
    return scipy.sparse.coo_array(matrix.astype(np.float64))


def _is_of_one_mode(matrix: Any) -> bool:
    """Whether it is symmetric, with nothing on its diagonal. A biadjacency matrix seldom is."""
    if matrix.shape[0] != matrix.shape[1]:
        return False
    rows = _entries(matrix).tocsr()
    rows.eliminate_zeros()
    if rows.diagonal().any() or not _is_symmetric(rows, 0.0):
        return False
    notify(
        "The matrix is symmetric, so its rows and its columns are taken as the same nodes. If "
        "they are the two sides, use format='biadjacency' (--format)."
    )
    return True


def _is_symmetric(rows: scipy.sparse.csr_array, precision: float) -> bool:
    """A computed matrix, such as one of correlations, is often symmetric only up to rounding."""
    mirrored = rows.T.tocsr()
    if not (
        np.array_equal(rows.indptr, mirrored.indptr)
        and np.array_equal(rows.indices, mirrored.indices)
    ):
        return False
    difference = abs(rows.data - mirrored.data)
    larger = np.maximum(abs(rows.data), abs(mirrored.data))
    if (rows.data == np.trunc(rows.data)).all():
        return not (difference > 1e-12 * larger).any()
    # It may have been computed in single precision, whatever it is stored in now. An entry near 0
    # is the difference of larger numbers, and has their error.
    precision = max(precision, float(np.finfo(np.float32).eps))
    return not (difference > precision * (8 * larger + min(larger.max(), 1.0))).any()


def _check_diagonal(rows: scipy.sparse.csr_array) -> None:
    """By a similarity each node is most like itself, which is seldom meant as an edge."""
    diagonal = rows.diagonal()
    if len(diagonal) < 3 or rows.nnz <= len(diagonal) or not diagonal.all():
        return
    if (diagonal >= 0.999 * rows.max(axis=1).toarray().ravel()).all():
        notify(
            "The matrix's diagonal is taken as self-loops, which favour small communities. If it "
            "only says that each node is like itself, as with correlations, set the diagonal to 0."
        )


def weights_of_attributes(
    names: Sequence[Any],
    column: Callable[[int], Sequence[Any]],
    is_numeric: Callable[[int], bool],
    edges: Edges,
    weight: bool | str | None,
    kind: Wanted,
) -> tuple[np.ndarray | None, str]:
    """The weights among the edges' attributes, with any signs that are wanted, and their name."""
    sign_at = signs.sign_among(names)
    has_signs = sign_at is not None and signs.are_read(column(sign_at), kind.signed)
    if has_signs:
        is_chosen = isinstance(weight, str) and find(names, weight, "edge attribute") == sign_at
        weight = None if is_chosen or kind.signs_only else weight
    chosen = weight_among(
        names, weight, lambda i: not (has_signs and i == sign_at) and is_numeric(i)
    )
    weights = None if chosen is None else as_weights(column(chosen), *edges)
    if sign_at is not None and has_signs:
        weights = signs.with_signs(weights, column(sign_at), *edges)
        chosen = sign_at if chosen is None else chosen
    elif sign_at is not None and sign_at != chosen and kind.signed is None and weight:
        for remark in signs.unread_signs(names[sign_at], column(sign_at)):
            notify(remark)
    return weights, "weight" if chosen is None else names[chosen]


def check_label(node: object) -> None:
    try:
        hash(node)
    except TypeError:
        raise TypeError(f"{node!r} cannot be a node's label: it is not hashable") from None


def is_number(value: object) -> bool:
    return isinstance(value, Number | np.bool_) and not isinstance(value, complex)


def as_weights(values: Any, nodes: Sequence[Hashable], sources: Any, targets: Any) -> np.ndarray:
    """Floats, with 1 for None. What is no number is an error that names its edge."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        return values
    weights = np.ones(len(values))
    for edge, value in enumerate(values):
        try:
            weights[edge] = 1.0 if value is None else float(value)
        except (TypeError, ValueError, OverflowError):
            raise ValueError(
                f"the edge between {nodes[sources[edge]]!r} and {nodes[targets[edge]]!r} has "
                f"weight {value!r}, which is not a number"
            ) from None
    return weights


def _check_size(n: int) -> None:
    if n > MAX_NODES:
        raise ValueError(f"a graph may have {MAX_NODES:,} nodes at most, not {n:,}")


def check_attribute_cells(n_attributes: int, n_nodes: int) -> None:
    """A small file can give each node an attribute of its own, and their table is then vast."""
    if n_attributes * n_nodes > _MOST_ATTRIBUTE_CELLS:
        raise ValueError(f"the nodes' attributes would fill over {_MOST_ATTRIBUTE_CELLS:,} cells")


def _ones(loops: np.ndarray) -> bool:
    return bool((loops[loops != 0] == 1).all())


def _check_weights(
    nodes: Sequence[Hashable],
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    kind: Wanted | Kind,
) -> None:
    takes_signs = kind.signed is not None if isinstance(kind, Wanted) else kind.signed
    if unfit := first_unfit_weight(weights, takes_signs):
        edge, reason = unfit
        ends = f"{nodes[sources[edge]]!r} and {nodes[targets[edge]]!r}"
        raise ValueError(f"the edge between {ends} {reason}")


def first_unfit_weight(weights: np.ndarray, takes_signs: bool) -> tuple[int, str] | None:
    """The position of the first weight that no edge may have, and the end of a message about it."""
    is_allowed = np.isfinite(weights) if takes_signs else (weights >= 0) & (weights < np.inf)
    if is_allowed.all():
        return None
    edge = int(is_allowed.argmin())
    rule = "finite" if takes_signs else "finite and not negative"
    if -np.inf < weights[edge] < 0:
        rule += f". {signs.ADVICE}"
    return edge, f"has weight {weights[edge]:g}; weights are strengths, so they must be {rule}"
