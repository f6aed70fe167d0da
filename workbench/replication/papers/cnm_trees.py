"""Clauset, Newman and Moore (2004): what a tree of joins shows about the run that made it."""

import numpy as np
import pandas as pd

from workbench._support.checks import check_count, random_generator
from workbench.convert import as_graph
from workbench.dendrogram import Dendrogram
from workbench.graph import Graph


def worse_joins(tree: Dendrogram) -> int:
    """Replay a tree on the naive algorithm's full matrix, and count the joins it would not make.

    Args:
        tree: The joins of a small graph. Without weights its gains are whole multiples of 1/2m², so
            rounding plays no part. With them, gains that differ only by rounding count as equal.

    Returns:
        How many joins gain less than the best join of two linked communities would.

    Examples:
        >>> path = as_graph([(0, 1), (1, 2), (2, 3)])
        >>> worse_joins(Dendrogram(path, [(0, 1), (2, 3)])), worse_joins(Dendrogram(path, [(1, 2)]))
        (0, 1)
    """
    links = tree.graph.to_scipy().toarray()
    links += np.diag(links.diagonal())  # a loop has both its ends at its node
    total, row_of, count = links.sum(), list(range(len(links))), 0
    for first, second in tree.joins.tolist():
        i, j, degree = row_of[first], row_of[second], links.sum(axis=1)
        gain = np.where(links > 0, total * links - np.outer(degree, degree), -np.inf)
        np.fill_diagonal(gain, -np.inf)
        count += int(gain[i, j] < gain.max() - 1e-12 * total**2)
        links[i] += links[j]
        links[:, i] += links[:, j]
        links[j] = links[:, j] = 0
        row_of.append(i)
    return count


def count_peaks(tree: Dendrogram) -> int:
    """How often Q turns from rising to falling over the joins.

    Args:
        tree: The joins.

    Returns:
        The number of peaks. Joins that leave Q as it is are passed over. Either end can be a peak,
        as when the last join completes a graph's separate pieces.

    Examples:
        >>> path = as_graph([(0, 1), (1, 2), (2, 3)])
        >>> count_peaks(Dendrogram(path, [(0, 1), (2, 3), (4, 5)]))
        1
    """
    direction = np.sign(np.diff(tree.modularities).round(14))
    return int((np.diff(direction[direction != 0], prepend=1, append=-1) < 0).sum())


def depth(tree: Dendrogram) -> int:
    """The paper's d: the largest number of joins in which one node takes part.

    Args:
        tree: The joins.

    Returns:
        The depth, which is about log₂ n for a balanced tree and n − 1 for a chain.

    Examples:
        >>> path = as_graph([(0, 1), (1, 2), (2, 3)])
        >>> depth(Dendrogram(path, [(0, 1), (2, 3), (4, 5)]))
        2
    """
    depths = [0] * tree.graph.n_nodes
    for first, second in tree.joins.tolist():
        depths.append(1 + max(depths[first], depths[second]))
    return max(depths, default=0)


def join_sizes(tree: Dendrogram) -> pd.DataFrame:
    """What each join has to work through, found without doing that work.

    Args:
        tree: The joins.

    Returns:
        A row for each join. `shorter` and `longer` are the lengths of the two rows of ΔQ, the
        paper's |i| and |j|. `pairs` is the number of linked pairs of communities before the join,
        all of which the naive algorithm examines.

    Examples:
        >>> path = as_graph([(0, 1), (1, 2), (2, 3)])
        >>> join_sizes(Dendrogram(path, [(0, 1), (2, 3)])).to_numpy().tolist()
        [[1, 2, 3], [1, 2, 2]]
    """
    matrix = tree.graph.to_scipy()
    rows = [set(row.tolist()) for row in np.split(matrix.indices, matrix.indptr[1:-1])]
    for node, row in enumerate(rows):
        row.discard(node)
    pairs, row_of, sizes = sum(map(len, rows)) // 2, list(range(len(rows))), []
    for first, second in tree.joins.tolist():
        i, j = sorted((row_of[first], row_of[second]), key=lambda row: len(rows[row]))
        sizes.append((len(rows[i]), len(rows[j]), pairs))
        for k in rows[i]:
            rows[k].remove(i)
            if k == j or k in rows[j]:
                pairs -= 1
            else:
                rows[k].add(j)
                rows[j].add(k)
        rows[i] = set()
        row_of.append(j)
    return pd.DataFrame(sizes, columns=["shorter", "longer", "pairs"])


def nested_groups(n_nodes: int, seed: int | None = 0, *, leaving: float = 0.25) -> Graph:
    """A sparse graph with communities at every scale: groups of 16, of 64, of 256 and so on.

    Each node draws eight partners, which gives a mean degree near 12 once repeats are dropped.

    Args:
        n_nodes: The number of nodes.
        seed: Draws the edges.
        leaving: The chance that a partner is sought one scale higher, at each scale.

    Returns:
        The graph. A group is a run of consecutive nodes.

    Raises:
        ValueError: If `n_nodes` is not a positive whole number.

    Examples:
        >>> bool(11 < nested_groups(1024).degrees.mean() < 13)
        True
    """
    rng, nodes = random_generator(seed), np.arange(check_count("n_nodes", n_nodes))
    sources = np.repeat(nodes, 8)
    scale = np.minimum(4.0 * 4.0 ** rng.geometric(1 - leaving, sources.size), n_nodes).astype(int)
    first = sources // scale * scale
    targets = rng.integers(first, np.minimum(first + scale, n_nodes))
    pairs = np.sort(np.column_stack([sources, targets])[sources != targets], axis=1)
    return as_graph(np.unique(pairs, axis=0).tolist())
