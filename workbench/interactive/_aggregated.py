"""The network of communities that a later pass of Louvain works on, with its loops and weights."""

from collections.abc import Hashable, Sequence
from string import ascii_uppercase

import numpy as np

from workbench._internal import any_storage_of
from workbench.interactive._network import (
    SIZE,
    Network,
    discs,
    fitted,
    links,
    names_inside,
    rings,
    sheet,
    unit,
)
from workbench.interactive._scene import Dots, Panel, Words
from workbench.partition import Partition
from workbench.plots._internal import GREY, push_apart

_MOST_WEIGHTS = 24  # that are written on edges, and as many on loops


class Aggregated:
    """Each of `units` as one node, near where its members stood.

    The nodes are named by letters, from the `first` that is unused. So a name means one thing
    throughout a run, and is never taken for a weight.
    """

    def __init__(self, network: Network, units: Partition, first: int) -> None:
        self.units, count = units, len(units)
        self.letters = [_letters(first + number) for number in range(count)]
        self.radii = np.sqrt(min(220, 5000 / count) + 2500 * units.sizes / units.sizes.sum()) / 2
        xy = np.column_stack([np.bincount(units.membership, x) / units.sizes for x in network.xy.T])
        push_apart(xy, self.radii + 100 / np.sqrt(count) - 5)
        self.xy = fitted(xy, self.radii.max() + 22)

        sources, targets, totals = any_storage_of(units.community_graph()).edge_arrays()
        pairs, is_loop = np.column_stack([sources, targets]), sources == targets
        directed = units.graph.is_directed
        self.edges = links(self.xy, self.radii, pairs[~is_loop], totals[~is_loop], directed)

        owners, radius = pairs[is_loop, 0], 10 if count <= _MOST_WEIGHTS else 4
        outwards = self._free_sides(pairs[~is_loop])[owners]
        loops = self.xy[owners] + outwards * (self.radii[owners, None] + 0.75 * radius)
        self.loops = Dots(loops, radius, "white", GREY, 1.4)
        self.weights = [self._along(pairs[~is_loop], totals[~is_loop], 0.6 if directed else 0.5)]
        if count <= _MOST_WEIGHTS:
            self.weights.append(Words(loops + outwards, _written(totals[is_loop]), 9, halo=True))

        self.explanation = "A number is the weight of an edge, or of a loop: the edges inside."
        if count > _MOST_WEIGHTS or np.sum(~is_loop) > _MOST_WEIGHTS:
            self.explanation += " There is room for only some of the numbers."

    def letters_of(self, members: Sequence[Hashable]) -> list[str]:
        return [self.letters[number] for number in self._numbers(members)]

    def panel(self, colours: np.ndarray, moved: Sequence[Hashable]) -> Panel:
        """`colours` and `moved` are of the graph's own nodes."""
        own = np.empty(len(self.units), int)
        own[self.units.membership] = colours
        ringed = self._numbers(moved)
        nodes = [discs(self.xy, self.radii, own), rings(self.xy[ringed], self.radii[ringed])]
        names = names_inside(self.xy, self.letters, self.radii, own)
        return sheet([*self.edges, self.loops, *nodes, names, *self.weights])

    def _numbers(self, members: Sequence[Hashable]) -> list[int]:
        return sorted({self.units.community_of(node) for node in members})

    def _free_sides(self, pairs: np.ndarray) -> np.ndarray:
        """For each node, the direction that is farthest from all its edges."""
        angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
        sides = np.column_stack([np.cos(angles), np.sin(angles)])
        nearest = -2 + 0.1 * unit(SIZE / 2 - self.xy) @ sides.T  # without edges, face outwards
        for start, end in (pairs.T, pairs.T[::-1]):
            np.maximum.at(nearest, start, unit(self.xy[end] - self.xy[start]) @ sides.T)
        return sides[nearest.argmin(axis=1)]

    def _along(self, pairs: np.ndarray, weights: np.ndarray, share: float) -> Words:
        """The heaviest edges' weights, each so far along the part of its edge that shows."""
        heaviest = np.argsort(-np.abs(weights), kind="stable")[:_MOST_WEIGHTS]
        start, end = pairs[heaviest].T
        along = unit(self.xy[end] - self.xy[start])
        tail = self.xy[start] + along * self.radii[start, None]
        head = self.xy[end] - along * self.radii[end, None]
        # Where edges cross, a number moves along its edge, away from the others and their numbers.
        lines = np.linspace(tail, head, 20, axis=1)
        taken, places = self.xy, []
        for edge, (a, b) in enumerate(zip(tail, head, strict=True)):
            options = a + np.outer(share + np.array([0, 0.12, -0.12, 0.24, -0.24]), b - a)
            others = np.vstack([taken, *np.delete(lines, edge, axis=0)])
            room = np.linalg.norm(options[:, None] - others, axis=2).min(axis=1)
            places.append(options[np.minimum(room, 12).argmax()])
            taken = np.vstack([taken, places[-1]])
        return Words(np.reshape(places, (-1, 2)), _written(weights[heaviest]), 9, halo=True)


def _written(weights: np.ndarray) -> list[str]:
    return [f"{weight:.0f}" if 100 <= abs(weight) < 1e5 else f"{weight:.3g}" for weight in weights]


def _letters(number: int) -> str:
    """The name of a spreadsheet's column.

    >>> _letters(0), _letters(25), _letters(26)
    ('A', 'Z', 'AA')
    """
    before, last = divmod(number, 26)
    return (_letters(before - 1) if before else "") + ascii_uppercase[last]
