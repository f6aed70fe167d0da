"""Two partitions side by side."""

from typing import Any

import numpy as np
import pandas as pd

from workbench._internal import membership_of
from workbench._support.checks import check_count
from workbench._support.results import Result, set_fields
from workbench.measures import agreement
from workbench.partition import Partition, numbered_by_size


class Comparison(Result):
    """How one partition's communities lie among another's groups.

    `compare` makes one.

    Attributes:
        normalized_mutual_information: From 0, for independent partitions, to 1, for the same.
        adjusted_rand: 1 for the same partition, and about 0 for unrelated ones.
        fraction_correct: The share of the nodes that the best one-to-one pairing gets right.

    Examples:
        >>> compare([0, 0, 1, 1], [0, 0, 0, 1]).fraction_correct
        0.75
    """

    normalized_mutual_information: float
    adjusted_rand: float
    fraction_correct: float
    _overlaps: pd.DataFrame
    _largest_first: np.ndarray | None = None  # the communities' numbers; None means 0, 1, ...

    @property
    def overlaps(self) -> pd.DataFrame:
        """A row for each `community` and `group` that share `nodes`, with their `share` of it."""
        return self._overlaps.copy()

    def crosstab(self, most: int = 20) -> pd.DataFrame:
        """The nodes that the `most` largest communities share with the largest groups.

        Args:
            most: How many communities, and how many groups, to show at most.

        Returns:
            A table of counts, with a row for each community and a column for each group.

        Raises:
            ValueError: If `most` is not a whole number of at least 0.
        """
        most, community = check_count("most", most, least=0), self._overlaps.community
        ranked = self._largest_first
        rows = self._overlaps[community < most if ranked is None else community.isin(ranked[:most])]
        groups = rows.groupby("group", sort=False).nodes.sum().nlargest(most).index
        table = rows[rows.group.isin(groups)].pivot(
            index="community", columns="group", values="nodes"
        )
        return table[groups].fillna(0).astype(int)

    def __repr__(self) -> str:
        return (
            f"<Comparison: mutual information {self.normalized_mutual_information:.3f}, adjusted "
            f"Rand {self.adjusted_rand:.3f}, {self.fraction_correct:.1%} of the nodes matched>"
        )


def compare(partition: Any, other: Any) -> Comparison:
    """Compare a partition with another, or with a node attribute.

    Nodes that only one of the two has, or that lack the attribute, are left out, with a notice.

    Args:
        partition: A `Partition`, a list of communities, a dict from label to community, or a
            sequence with a community per node.
        other: A second partition in any of those forms, or the name of a node attribute.

    Returns:
        Three measures of agreement, and the overlaps of the communities with the other's groups.

    Raises:
        ValueError: If the two share no node, or the graph has no such attribute.

    Examples:
        >>> import workbench as wb
        >>> halves = wb.girvan_newman(wb.datasets.load("karate")).cut(2)
        >>> compare(halves, "faction").crosstab().to_numpy().tolist()
        [[18, 1], [0, 15]]
    """
    one, two = agreement.aligned(partition, other)
    communities, values = _own_numbers(partition, one), _own_numbers(other, two)
    if isinstance(other, str):
        positions = list(map(partition.graph.index, one.graph.nodes))
        values = partition.graph.node_data[other].to_numpy()[positions]
    pairs = pd.DataFrame({"community": communities, "group": values})
    counts = pairs.groupby(["community", "group"], sort=False).size().reset_index(name="nodes")
    counts["share"] = counts.nodes / counts.groupby("community").nodes.transform("sum")
    result = Comparison()
    set_fields(
        result,
        normalized_mutual_information=agreement.normalized_mutual_information(one, two),
        adjusted_rand=agreement.adjusted_rand(one, two),
        fraction_correct=agreement.fraction_correct(one, two),
        _overlaps=counts.iloc[np.lexsort((-counts.nodes, counts.community))].reset_index(drop=True),
    )
    if isinstance(partition, Partition):
        set_fields(result, _largest_first=numbered_by_size(partition)[1])
    return result


def _own_numbers(given: Any, shared: Partition) -> np.ndarray:
    """Leaving nodes out may change the order of sizes, but a partition keeps its numbers."""
    if not isinstance(given, Partition):
        return shared.membership
    is_by_size = np.array_equal(given.membership, membership_of(given))  # unlike a slice in time
    if given.graph.n_nodes > shared.graph.n_nodes or not is_by_size:
        return given.membership[list(map(given.graph.index, shared.graph.nodes))]
    return shared.membership
