"""The left panel of most controls: a network whose nodes stay in place from step to step."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from workbench._intake.names import display_names
from workbench._internal import any_storage_of
from workbench.appearance._internal import NEGATIVE
from workbench.graph import Graph
from workbench.interactive._scene import Axis, Dots, Lines, Marks, Panel, Words, each
from workbench.plots._internal import (
    GREY,
    INK,
    RED,
    colours_of,
    shorten,
    text_colour,
    usual_width,
    widths_and_opacity,
)

SIZE = np.array([394.0, 290.0])  # points, which are also this panel's coordinates
_RGBA = colours_of(np.append(np.arange(16), -1))
_FILLS = np.array([to_hex(colour) for colour in _RGBA])
_INKS = np.array([text_colour(colour) for colour in _RGBA])


def fills(colours: np.ndarray) -> np.ndarray:
    """The colours with these numbers. −1 is grey."""
    return _FILLS[_position(colours)]


def _position(colours: np.ndarray) -> np.ndarray:
    return np.where(colours < 0, -1, colours % (_FILLS.size - 1))


def sheet(marks: Sequence[Marks]) -> Panel:
    return Panel((4, 6, *SIZE), Axis(0, SIZE[0]), Axis(0, SIZE[1]), marks)


def fitted(xy: np.ndarray, margin: Any = (30, 22)) -> np.ndarray:
    """The points, centred on the sheet and as far apart as a margin around it allows."""
    scale = np.min((SIZE - 2 * np.asarray(margin)) / np.maximum(np.ptp(xy, axis=0), 1e-9))
    return SIZE / 2 + scale * (xy - (xy.min(axis=0) + xy.max(axis=0)) / 2)


def unit(vectors: np.ndarray) -> np.ndarray:
    """Each vector with length 1. One without a direction points up."""
    lengths = np.hypot(*vectors.T)[:, None]
    return np.where(lengths > 1e-9, vectors / np.maximum(lengths, 1e-9), (0, 1))


def discs(xy: np.ndarray, radius: Any, colours: np.ndarray) -> Dots:
    # No sixteen colours suit every reader, so shapes help from the ninth on.
    return Dots(xy, radius, fills(colours), shape=np.maximum(colours, 0) // 8 % 3)


def names_inside(xy: np.ndarray, names: Sequence[str], radius: Any, colours: np.ndarray) -> Words:
    sizes = np.minimum(radius * np.where([len(name) < 3 for name in names], 1.15, 0.9), 11)
    return Words(xy, names, sizes, _INKS[_position(colours)])


def rings(xy: np.ndarray, radius: Any) -> Dots:
    return Dots(xy, radius + 3, "none", INK, 1.6)


def links(
    xy: np.ndarray, radius: Any, pairs: np.ndarray, weights: np.ndarray, directed: bool
) -> list[Lines]:
    """Edges, with heavier ones thicker. Negative ones are red and dashed, and arcs have heads."""
    widths, opacity = widths_and_opacity(weights)
    lines = [Lines(xy, pairs, GREY, widths * (weights > 0), opacity)]
    if (weights < 0).any():
        lines.append(Lines(xy, pairs, NEGATIVE, widths * (weights < 0), opacity, dashed=True))
    if directed:
        along = unit(xy[pairs[:, 1]] - xy[pairs[:, 0]])
        tips = xy[pairs[:, 1]] - along * (each(radius, xy)[pairs[:, 1], None] + 1)
        aside = 2.2 * along[:, ::-1] * (1, -1)
        points = np.vstack([tips, tips - 6 * along + aside, tips - 6 * along - aside])
        barbs = np.column_stack([np.tile(np.arange(len(tips)), 2), range(len(tips), len(points))])
        colours = np.tile(np.where(weights < 0, NEGATIVE, GREY), 2)
        lines.append(Lines(points, barbs, colours, usual_width(len(pairs))))
    return lines


class Network:
    """A graph at fixed places. `pairs` are the positions of its edges' ends, without the loops."""

    def __init__(self, graph: Graph, xy: np.ndarray, *, fit: bool = True) -> None:
        self.graph, self.names = graph, [shorten(name) for name in display_names(graph)]
        short = all(len(name) <= 3 for name in self.names)
        self.all_named = graph.n_nodes <= (50 if short else 25)
        self.inside = short and self.all_named
        room = SIZE[1] / np.sqrt(graph.n_nodes or 1)
        self.radius = float(min(0.18 * room, 10) if self.inside else min(0.14 * room, 6.5))
        self.xy = fitted(xy) if fit else xy
        sources, targets, weights = any_storage_of(graph).edge_arrays()
        self.pairs = np.column_stack([sources, targets])[sources != targets]
        between = weights[sources != targets]
        self.edges = links(self.xy, self.radius, self.pairs, between, graph.is_directed)
        above = self.xy[sources[sources == targets]] + (0, 1.2 * self.radius)
        self.loops = Dots(above, 0.7 * self.radius, "none", GREY, 1)

    def positions(self, nodes: Sequence[Hashable]) -> np.ndarray:
        return np.array([self.graph.index(node) for node in nodes], int)

    def bold(self, chosen: np.ndarray, colour: str = RED, width: float = 3) -> Lines:
        """The chosen rows of `pairs`, to lie over the other edges."""
        return Lines(self.xy, self.pairs[chosen], colour, width)

    def panel(
        self,
        colours: np.ndarray,
        *,
        edges: Sequence[Lines] | None = None,
        named: Sequence[Hashable] = (),
        ringed: Sequence[Hashable] = (),
        more: Sequence[Marks] = (),
    ) -> Panel:
        """Every node is named if the names fit, and otherwise those `named`, if they are few."""
        dots = discs(self.xy, self.radius, colours)
        if self.graph.is_bipartite:
            dots = dots._replace(shape=self.graph.node_data["side"].to_numpy(int))
        if self.inside:
            words = names_inside(self.xy, self.names, self.radius, colours)
        elif self.all_named:
            words = self._names_beside(np.arange(self.graph.n_nodes))
        else:
            words = self._names_beside(self.positions(named if len(named) <= 4 else ()))
        marked = rings(self.xy[self.positions(ringed)], self.radius)
        lines = self.edges if edges is None else edges
        return sheet([*lines, self.loops, dots, marked, words, *more])

    def _names_beside(self, nodes: np.ndarray) -> Words:
        """Each name on the side that faces away from the other named nodes, the near ones most."""
        xy, names = self.xy[nodes], [self.names[node] for node in nodes]
        gaps = xy[:, None] - xy
        away = unit((gaps / (np.linalg.norm(gaps, axis=2, keepdims=True) ** 4 + 1)).sum(axis=1))
        halves = np.reshape([(2.6 * len(name), 5) for name in names], (-1, 2))
        reach = halves + self.radius + 3
        cramped = np.abs(xy[:, 0] - SIZE[0] / 2) + reach[:, 0] + halves[:, 0] > SIZE[0] / 2
        away[cramped] = np.copysign((0, 1), away[cramped])  # near the rim, above or below
        places = xy + away / np.abs(away).max(axis=1, keepdims=True) * reach
        return Words(np.clip(places, halves, SIZE - halves), names, 9, halo=True)


def key(names: Sequence[str]) -> list[Marks]:
    """A row at the foot of the sheet that says what the colours 0, 1, ... mean."""
    colours = np.arange(len(names))
    xy = np.column_stack([40 + 115 * colours, each(4, names)])
    middles = xy + [(10 + 2.4 * len(name), 0) for name in names]
    return [Dots(xy, 4, fills(colours)), Words(middles, names, 9)]
