"""The network of communities: one disc for each."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import EllipseCollection, PatchCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba_array
from matplotlib.patches import Circle, ConnectionPatch, Patch, Wedge

from workbench._intake.names import Label, display_names, name_column
from workbench._internal import any_storage_of, induced, kind_of
from workbench._support.checks import check_count
from workbench._support.wording import counted
from workbench.appearance._internal import (
    MOST_DISCS,
    MOST_NAMED,
    MOST_NODES_AS_DOTS,
    community_colours,
    community_discs,
    community_links,
    partition_positions,
    relative_sizes,
)
from workbench.graph import Graph
from workbench.partition import Partition, as_partition, check_partition, numbered_by_size
from workbench.plots._edges import draw_edges, draw_lines, explain_kind
from workbench.plots._groups import Groups, as_groups, colours_of, legend_mark, text_colour
from workbench.plots._layout import layout
from workbench.plots._leaders import MOST_IN_LEGEND, add_community_legend
from workbench.plots._network import network, write_beside
from workbench.plots._style import (
    BLUE,
    GREY,
    INK,
    MARKERS,
    PALE,
    PALETTE,
    RED,
    add_legend,
    add_note,
    axes_or_new,
    make_canvas,
    shorten,
    size_in_points,
)

_SHARES = LinearSegmentedColormap.from_list("share", [BLUE, "#F4F4F4", RED]).with_extremes(bad=GREY)


class _Discs(NamedTuple):
    xy: np.ndarray
    radii: np.ndarray
    colours: np.ndarray
    numbers: np.ndarray  # as the reader knows the communities


def communities(
    partition: Partition, *, label: Label = None, title: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a partition of any size: its nodes if there are up to 1,500, and else its communities.

    Better connected nodes are larger, and the leading ones are named. The legend has the numbers
    of the communities, as in every table, with their leading members and sizes.

    Args:
        partition: The communities to draw.
        label: The column of ``node_data`` that holds the nodes' names. By default an evident one,
            such as "name", is taken; False shows their labels.
        title: The text above the picture. By default it gives the number of communities and Q.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Raises:
        TypeError: If `partition` is not a `Partition`.
        ValueError: If there is no column `label`.

    Examples:
        >>> import workbench as wb
        >>> communities(wb.louvain(wb.generators.ring_of_cliques(4, 5))).get_title()
        'ring of cliques: 4 communities, Q = 0.659'
    """
    check_partition(partition)
    if title is None:
        name = f"{partition.graph.name}: " if partition.graph.name else ""
        title = name + counted(len(partition), "community") + _score(partition)
    graph, label = partition.graph, name_column(partition.graph, label)
    if graph.n_nodes <= MOST_NODES_AS_DOTS:
        ax = axes_or_new(ax, (8.8, 4.8) if graph.n_nodes <= 40 else (12.0, 6.8))
        room = min(size_in_points(ax)) / np.sqrt(max(graph.n_nodes, 1))
        areas = np.square(
            np.clip((0.55 if graph.n_nodes <= MOST_NAMED else 0.4) * room, 4, 28)
            * relative_sizes(graph)
        )
        xy = partition_positions(partition)
        return network(
            partition, label=label, positions=xy, size=areas, legend=True, title=title, ax=ax
        )
    ax = axes_or_new(ax, (11.0, 7.0))
    fills, numbers = community_colours(partition), numbered_by_size(partition)[1]
    marks = [legend_mark(fills[number], "o") for number in numbers[:MOST_IN_LEGEND]]
    add_community_legend(ax, partition, display_names(graph, label), marks)
    return community_network(partition, limit=MOST_DISCS, title=title, ax=ax)


def _score(partition: Partition) -> str:
    if np.isnan(partition.modularity):
        return ""
    if partition.objective == "cpm":
        return f", CPM quality = {partition.quality:,.6g} at resolution {partition.resolution:g}"
    kind = kind_of(partition.graph)
    return f", {'' if kind.is_plain else f'{kind} '}Q = {partition.modularity:.3f}"


def community_network(
    partition: Partition,
    *,
    attribute: Any = None,
    value: Any = None,
    pies: bool = False,
    min_size: int = 1,
    limit: int = 300,
    labels: Mapping[int, Any] | None = None,
    zoom: int | tuple[int, Any] | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each community as a disc with its size as area, and its five heaviest links as lines.

    In a directed graph these are the five heaviest that leave it, as arrows. In a signed graph a
    link is the positive less the negative weight, and is red and dashed if that is below 0.

    Args:
        partition: The communities to draw.
        attribute: A grouping, such as the name of a column of ``node_data``. Discs are coloured
            by the share of their nodes that have `value`. Nodes without a value do not count.
        value: The value of the attribute whose share is shown; by default the commonest.
        pies: Draw each disc as a pie of all the attribute's values, of which there may be eight.
            Choose this for more than two values, where the share of one hides the others.
        min_size: Smaller communities are left out.
        limit: At most this many communities, the largest, are drawn.
        labels: Text for some communities, by number. By default the discs that have room show
            their numbers, and pies show none.
        zoom: A community to enlarge beside the picture, as its nodes. A pair of a community and a
            finer partition, of the graph or of that community, shows the finer communities.
        title: The text above the picture.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Raises:
        TypeError: If `partition` is not a `Partition`.
        ValueError: If a community to label or enlarge is not there, if no node has `value`, or if
            `value` or `pies` does not suit the attribute.

    Examples:
        >>> import workbench as wb
        >>> found = wb.louvain(wb.datasets.load("polblogs"))
        >>> ax = community_network(found, attribute="leaning", pies=True, min_size=5)
        >>> len(ax.get_legend().get_texts())
        2
    """
    partition, numbers = numbered_by_size(partition)
    graph, limit = partition.graph, check_count("limit", limit)
    large = int(np.count_nonzero(partition.sizes >= check_count("min_size", min_size)))
    count = min(large, limit)
    enlarged, finer = zoom if isinstance(zoom, tuple) else (zoom, None)
    rank_of = {number: rank for rank, number in enumerate(numbers.tolist())}
    for community in [*(labels or ()), *(() if enlarged is None else [enlarged])]:
        if community not in rank_of or (community == enlarged and rank_of[community] >= count):
            raise ValueError(f"community {community!r} is not among the {count:,} that are drawn")
    slices = _slices(graph, attribute, value) if pies else None
    has_value, value = _has_value(graph, None if pies else attribute, value)

    ax = axes_or_new(ax, (8.0, 6.4) if enlarged is None else (11.0, 6.0))
    make_canvas(ax, title)
    discs = _draw_discs(ax, partition, numbers[:count], has_value)
    if slices is not None:
        _draw_pies(ax, discs, partition.membership, slices.codes)
        _explain_pies(ax, slices)
    if enlarged is not None:
        _draw_zoom(ax, partition, discs, rank_of[enlarged], finer, has_value, slices)
    if labels is not None or not pies:
        _name_discs(ax, discs, labels and {rank_of[c]: text for c, text in labels.items()})
    notes = []
    if count:
        largest = counted(partition.sizes[0], "node")
        links = "net " * graph.is_signed + "links" + " out" * graph.is_directed
        notes.append(
            f"A disc per community, with its 5 heaviest {links}; the largest has {largest}"
        )
    if count < len(partition):
        share = partition.sizes[:count].sum() / graph.n_nodes
        notes.append(
            f"Shown: the {count:,} largest of {len(partition):,}, with {share:.0%} of the nodes"
        )
    add_note(ax, "\n".join(notes))
    explain_kind(ax, graph, has_sides=enlarged is not None and finer is None, notes=len(notes))
    if has_value is not None:
        bar = ax.figure.colorbar(ScalarMappable(Normalize(0, 1), _SHARES), ax=ax, shrink=0.55)
        bar.set_label(f"share of nodes: {shorten(value)}", parse_math=False)
    return ax


def _has_value(graph: Graph, attribute: Any, value: Any) -> tuple[np.ndarray | None, Any]:
    """For each node 1, 0, or NaN where the attribute is missing; and the value meant."""
    if attribute is None:
        if value is not None:
            raise ValueError(f"value={value!r} needs the attribute that it is a value of")
        return None, None
    codes, names, _ = as_groups(graph, attribute)
    if value is None and names:
        value = names[int(np.bincount(codes[codes >= 0]).argmax())]
    if value not in names:
        known = ", ".join(map(repr, names[:10])) or "none"
        raise ValueError(f"no node has the value {value!r}; the values include {known}")
    return np.where(codes < 0, np.nan, codes == names.index(value)), value


def _slices(graph: Graph, attribute: Any, value: Any) -> Groups:
    if attribute is None:
        raise ValueError("pies=True needs the attribute whose values are the slices")
    if value is not None:
        raise ValueError(f"pies show every value, so leave out value={value!r}")
    groups = as_groups(graph, attribute)
    if len(groups.names) > len(PALETTE):
        raise ValueError(
            f"pies have {len(PALETTE)} colours for {len(groups.names):,} values; "
            "show the share of one with value= instead"
        )
    return groups


def _draw_pies(ax: Axes, discs: _Discs, membership: np.ndarray, codes: np.ndarray) -> None:
    """Cover each disc with a slice for each value, and a pale one for the nodes that have none."""
    wedges, wedge_codes = [], []
    for community, (centre, radius) in enumerate(zip(discs.xy, discs.radii, strict=True)):
        present, counts = np.unique(codes[membership == community], return_counts=True)
        angles = 90 + 360 * np.append(0, counts.cumsum()) / counts.sum()
        wedges += [Wedge(tuple(centre), radius, start, end) for start, end in pairwise(angles)]
        wedge_codes += present.tolist()
    colours = colours_of(np.array(wedge_codes, int))
    pies = PatchCollection(wedges, facecolors=colours, linewidths=0, zorder=2)
    ax.add_collection(pies, autolim=False)


def _explain_pies(ax: Axes, slices: Groups) -> None:
    entries = [
        (Patch(color=PALETTE[code]), shorten(name)) for code, name in enumerate(slices.names)
    ]
    if (slices.codes < 0).any():
        entries.append((Patch(color=PALE), "no value"))
    add_legend(ax, entries, loc="center left", bbox_to_anchor=(1, 0.5))


def _draw_discs(
    ax: Axes, partition: Partition, numbers: np.ndarray, has_value: np.ndarray | None
) -> _Discs:
    """Draw the largest communities, of which `numbers` has one each."""
    if (count := numbers.size) == 0:
        return _Discs(np.empty((0, 2)), np.empty(0), np.empty((0, 4)), numbers)
    membership = partition.membership
    xy, radii = community_discs(partition, count)
    if has_value is None:
        colours = colours_of(numbers)
        colours[numbers >= 16] = to_rgba_array(PALE)
    else:
        known = np.bincount(membership, ~np.isnan(has_value))[:count]
        having = np.bincount(membership, has_value == 1)[:count]
        colours = _SHARES(having / np.where(known, known, np.nan))
    _draw_links(ax, partition, xy, radii)
    ax.add_collection(
        EllipseCollection(
            2 * radii,
            2 * radii,
            0,
            units="xy",
            offsets=xy,
            offset_transform=ax.transData,
            facecolors=colours,
            edgecolors=INK,
            linewidths=0.5,
            zorder=2,
        ),
        autolim=False,
    )
    ax.update_datalim(np.vstack([xy - radii[:, None], xy + radii[:, None]]))
    ax.margins(0.03)
    ax.autoscale_view()
    return _Discs(xy, radii, colours, numbers)


def _draw_links(ax: Axes, partition: Partition, xy: np.ndarray, radii: np.ndarray) -> None:
    sources, targets, weights = community_links(partition, radii.size)
    if not weights.size:
        return
    ends, sizes, heads_at = xy[np.column_stack([sources, targets])], np.abs(weights), None
    if partition.graph.is_directed:  # an arrow ends at the rim
        along = ends[:, 1] - ends[:, 0]
        ends[:, 1] -= along * (radii[targets] / np.hypot(*along.T))[:, None]
        heads_at = np.zeros(weights.size)
    widths = 0.2 + 4 * np.sqrt(sizes / max(sizes.max(), sizes.sum() / 20))
    draw_lines(ax, ends, widths, is_negative=weights < 0, heads_at=heads_at, alpha=0.5)


def _name_discs(ax: Axes, discs: _Discs, labels: Mapping[int, Any] | None) -> None:
    if not discs.radii.size:
        return
    radii = discs.radii * np.min(np.divide(size_in_points(ax), ax.dataLim.size))
    if labels is not None:
        names = {c: shorten(text, 40) for c, text in labels.items() if c < radii.size}
        write_beside(ax, discs.xy, radii, names)
        return
    for community in np.flatnonzero(radii > 6):
        (x, y), ink = discs.xy[community], text_colour(discs.colours[community])
        ax.text(x, y, str(discs.numbers[community]), size=8, color=ink, ha="center", va="center")


def _draw_zoom(
    ax: Axes,
    partition: Partition,
    discs: _Discs,
    community: int,
    finer: Any,
    has_value: np.ndarray | None,
    slices: Groups | None,
) -> None:
    members = np.flatnonzero(partition.membership == community)
    part = induced(partition.graph, members)
    has_value = None if has_value is None else has_value[members]
    # The enlargement is a round window to the right, as tall as the picture allows.
    box = ax.dataLim.frozen()
    radius = 0.42 * max(box.size)
    centre = np.array([box.x1 + 1.15 * radius, (box.y0 + box.y1) / 2])
    ax.add_patch(Circle(tuple(centre), radius, fill=False, edgecolor=INK, linewidth=1))
    ax.autoscale_view()
    corner = centre - 0.74 * radius
    inset = ax.inset_axes((*corner, 1.48 * radius, 1.48 * radius), transform=ax.transData)
    make_canvas(inset, None)
    if finer is None:
        xy, area = layout(part), np.clip(4000 / part.n_nodes, 2, 60)
        draw_edges(inset, part, xy, area)
        fills = discs.colours[[community]]
        if has_value is not None:
            fills = _SHARES(has_value)
        if slices is not None:
            fills = colours_of(slices.codes[members])
        side = any_storage_of(part).side
        shapes = np.zeros(part.n_nodes, int) if side is None else side
        look: dict[str, Any] = {"s": area, "ec": INK, "lw": min(0.4, area / 50), "zorder": 3}
        for shape in np.unique(shapes):
            x, y = xy[shapes == shape].T
            fill = fills if len(fills) == 1 else fills[shapes == shape]
            inset.scatter(x, y, c=fill, marker=MARKERS[shape], **look)
    else:
        whole = isinstance(finer, Partition) and finer.graph.nodes == partition.graph.nodes
        parts = Partition(part, finer.membership[members]) if whole else as_partition(part, finer)
        inner = _draw_discs(inset, parts, np.arange(min(len(parts), 300)), has_value)
        if slices is not None:
            _draw_pies(inset, inner, parts.membership, slices.codes[members])
    at, ring = discs.xy[community], discs.radii[community] + 0.06
    towards = (centre - at) / np.hypot(*(centre - at))
    ax.add_patch(Circle(tuple(at), ring, fill=False, edgecolor=INK, linewidth=1.5, zorder=3))
    ends = tuple(at + ring * towards), tuple(centre - radius * towards)
    ax.add_artist(ConnectionPatch(*ends, "data", color=INK, linestyle="--", zorder=3))
    caption = f"community {discs.numbers[community]}: {counted(members.size, 'node')}"
    ax.text(centre[0], centre[1] - 1.03 * radius, caption, ha="center", va="top", size=9)
