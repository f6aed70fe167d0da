"""Clauset, Newman and Moore (2004): major communities, their satellites, and bridges."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from scipy.sparse import csr_array, diags_array

from workbench.partition import Partition
from workbench.plots._internal import BLUE, GREEN, GREY, INK, RED, push_apart

MAJOR = 10  # as many as the paper's table describes
_COLOURS = {"major": BLUE, "satellite": GREEN, "bridge": RED}
# The major communities lie on a ring of radius 1.
_LARGEST_RADIUS, _SMALLEST_RADIUS, _DOT, _GAP = 0.27, 0.045, 0.011, 0.042


def community_roles(partition: Partition) -> pd.DataFrame:
    """The part that each community plays in the network of communities.

    The ten largest are major. A satellite is linked to one major community and nothing else, and
    a bridge to two major ones and nothing else.

    Args:
        partition: The communities.

    Returns:
        A row for each community: its `rank` from 1, its `size`, the `share_inside` of its links'
        ends, its number of `neighbours`, and its `role`.

    Examples:
        >>> import workbench as wb
        >>> ring = wb.as_partition(wb.generators.ring_of_cliques(11, 4), "group")
        >>> community_roles(ring).role.value_counts().to_dict()
        {'major': 10, 'bridge': 1}
    """
    links = _links(partition)
    inside = links.diagonal()
    neighbours = np.diff(links.indptr) - (inside > 0)
    only_major = links[:, MAJOR:].sum(axis=1) == inside
    rank = np.arange(1, len(partition) + 1)
    cases = [rank <= MAJOR, only_major & (neighbours == 1), only_major & (neighbours == 2)]
    return pd.DataFrame(
        {
            "rank": rank,
            "size": partition.sizes,
            "share_inside": inside / links.sum(axis=1),
            "neighbours": neighbours,
            "role": np.select(cases, list(_COLOURS), "other"),
        }
    )


def draw_roles(partition: Partition) -> Axes:
    """Draw the major communities on a ring, with satellites outside it and bridges within.

    Args:
        partition: The communities.

    Returns:
        The axes of a new figure.

    Examples:
        >>> import workbench as wb
        >>> ax = draw_roles(wb.as_partition(wb.generators.ring_of_cliques(11, 4), "group"))
        >>> ax.get_legend().get_texts()[2].get_text()
        'bridge, linked to two major ones only (1)'
    """
    roles = community_roles(partition).role.to_numpy()
    to_major = _links(partition)[:, :MAJOR].toarray()
    radii = np.full(len(partition), _DOT)
    relative = np.sqrt(partition.sizes[:MAJOR] / partition.sizes[0])
    radii[:MAJOR] = np.maximum(_LARGEST_RADIUS * relative, _SMALLEST_RADIUS)
    xy = _places(roles, to_major > 0, radii)

    _, ax = plt.subplots(figsize=(7.5, 7.5))
    first, second = np.nonzero(np.triu(to_major[:MAJOR], k=1))
    weights = to_major[first, second]
    widths = 0.2 + 7 * weights / weights.max(initial=1)
    _draw_links(ax, xy[first], xy[second], GREY, widths)
    for role, colour in _COLOURS.items():
        chosen = np.flatnonzero(roles == role)
        discs = [Circle(xy[each], radii[each]) for each in chosen]
        ax.add_collection(PatchCollection(discs, facecolors=colour, linewidths=0, zorder=3))
        if role != "major":
            small, major = np.nonzero(to_major[chosen])
            _draw_links(ax, xy[chosen[small]], xy[major], colour, 0.4)
    for rank, (x, y) in enumerate(xy[:MAJOR], start=1):
        ax.text(x, y, str(rank), color="white", size=9, ha="center", va="center_baseline")
    _explain(ax, roles)
    ax.set_aspect("equal")
    ax.margins(0.01)
    ax.set_axis_off()
    return ax


def compare_largest(one: Partition, other: Partition) -> dict[str, float]:
    """How far the ten largest communities of one partition survive in another.

    Args:
        one: The partition whose largest communities are followed.
        other: Another partition of the same graph.

    Returns:
        `members_kept` is the share of their members that lie in the matching community of `other`,
        when each is matched to the one that holds most of it. `links_kept` is the share of the
        links inside them that are inside a community of `other` too.

    Examples:
        >>> import workbench as wb
        >>> path = wb.as_graph([(0, 1), (1, 2), (2, 3), (3, 4)])
        >>> compare_largest(Partition(path, [0] * 5), Partition(path, [0, 0, 0, 1, 1]))
        {'members_kept': 0.6, 'links_kept': 0.75}
    """
    before, after = one.membership, other.membership
    followed = before < MAJOR
    overlaps = pd.crosstab(before[followed], after[followed])
    source, target = one.graph.to_scipy().nonzero()
    inside = followed[source] & (before[source] == before[target])
    return {
        "members_kept": float(overlaps.max(axis=1).sum() / followed.sum()),
        "links_kept": float(np.mean(after[source[inside]] == after[target[inside]])),
    }


def _links(partition: Partition) -> csr_array:
    """The weight between each two communities, and twice that inside each."""
    n = partition.graph.n_nodes
    members = csr_array((np.ones(n), (partition.membership, np.arange(n))))
    links = partition.graph.to_scipy()
    return csr_array(members @ (links + diags_array(links.diagonal())) @ members.T)


def _places(roles: np.ndarray, linked: np.ndarray, radii: np.ndarray) -> np.ndarray:
    xy, count = np.zeros((roles.size, 2)), linked.shape[1]
    # Large and small ones alternate, so that the bridges between the large ones cross open space.
    ring = np.array([major for major in (0, 5, 3, 6, 1, 7, 4, 8, 2, 9) if major < count])
    room = radii[ring] + 0.12
    angles = np.pi / 2 - 2 * np.pi * (room.cumsum() - (room + room[0]) / 2) / room.sum()
    xy[ring] = np.column_stack([np.cos(angles), np.sin(angles)])
    for major, angle in zip(ring, angles, strict=True):
        satellites = np.flatnonzero((roles == "satellite") & linked[:, major])
        xy[satellites] = xy[major] + _fan(satellites.size, radii[major], angle)

    bridges = np.flatnonzero(roles == "bridge")
    if bridges.size:
        # Drawn towards the centre, a bridge cannot lie on a third disc or hide in the main link.
        middles = 0.75 * linked[bridges] @ xy[:count] / 2
        middles += np.random.default_rng(0).normal(0, _GAP / 4, middles.shape)
        push_apart(middles, np.full(bridges.size, _GAP / 2))
        xy[bridges] = middles
    return xy


def _fan(count: int, radius: float, direction: float) -> np.ndarray:
    """Places on arcs that face `direction`, beyond a disc of this radius at the origin."""
    places: list[tuple[float, float]] = []
    reach = radius + 2.5 * _GAP
    while len(places) < count:
        in_arc = min(int(2.0 * reach / _GAP), count - len(places))
        angles = direction + (np.arange(in_arc) - (in_arc - 1) / 2) * _GAP / reach
        places += zip(reach * np.cos(angles), reach * np.sin(angles), strict=True)
        reach += _GAP
    return np.reshape(places, (count, 2))


def _draw_links(
    ax: Axes, starts: np.ndarray, ends: np.ndarray, colour: str, widths: float | np.ndarray
) -> None:
    lines = list(np.stack([starts, ends], axis=1))
    ax.add_collection(LineCollection(lines, colors=colour, linewidths=widths, alpha=0.35))


def _explain(ax: Axes, roles: np.ndarray) -> None:
    meanings = {
        "major": "major community, with its rank; the area shows its size",
        "satellite": "satellite, linked to one major one only",
        "bridge": "bridge, linked to two major ones only",
        "other": "not drawn: small communities with other links",
    }
    handles = [
        Line2D([], [], marker="o", linestyle="", color=_COLOURS.get(role, "none"))
        for role in meanings
    ]
    texts = [f"{text} ({np.count_nonzero(roles == role)})" for role, text in meanings.items()]
    ax.legend(handles, texts, loc="upper center", bbox_to_anchor=(0.5, 0), labelcolor=INK)
