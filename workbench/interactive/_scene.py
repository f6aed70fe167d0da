"""A control's picture as plain data, which matplotlib and the browser both draw.

Drawing every step with matplotlib would take a tenth of a second and 30 kB each. A scene takes a
millisecond, and shares most of its numbers with the step before.

Places are in a panel's own coordinates, and sizes in points. A colour or a size is one value, or
one for each mark.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from workbench.plots._internal import INK

WIDTH, HEIGHT = 648.0, 302.4  # points: 9 by 4.2 inches


class Lines(NamedTuple):
    """Straight lines between pairs of the points `xy`. Those of width 0 are left out."""

    xy: np.ndarray
    pairs: np.ndarray
    colour: Any
    width: Any
    opacity: float = 1.0
    dashed: bool = False


class Dots(NamedTuple):
    xy: np.ndarray
    radius: Any
    fill: Any
    outline: Any = "white"
    width: Any = 0.6
    shape: Any = 0  # a circle; 1 is a square, and 2 a diamond


class Boxes(NamedTuple):
    """Rectangles, each from a corner in `xy` to the corner in `opposite`."""

    xy: np.ndarray
    opposite: np.ndarray
    fill: Any
    outline: Any = "white"
    opacity: Any = 1.0


class Words(NamedTuple):
    """Texts, each centred on its place. A halo keeps them legible over lines."""

    xy: np.ndarray
    text: Sequence[str]
    size: Any
    colour: Any = INK
    halo: bool = False


Marks = Lines | Dots | Boxes | Words


class Axis(NamedTuple):
    low: float
    high: float
    title: str = ""
    ticks: Mapping[float, str] | None = None  # None hides the axis
    log: bool = False

    def share(self, values: Any) -> np.ndarray:
        """How far along the axis the values lie, from 0 to 1."""
        scale = np.log if self.log else np.asarray
        return (scale(values) - scale(self.low)) / (scale(self.high) - scale(self.low))


class Panel(NamedTuple):
    box: tuple[float, float, float, float]  # left, bottom, width and height, in points
    x: Axis
    y: Axis
    marks: Sequence[Marks]  # from the back to the front
    title: str = ""


class Scene(NamedTuple):
    panels: Sequence[Panel]
    caption: str


def each(value: Any, marks: Any) -> np.ndarray:
    """A colour or a size, for each of the marks."""
    return np.broadcast_to(value, len(marks))


def in_turn(count: int) -> np.ndarray:
    """The pairs that join so many points into one line."""
    return np.column_stack([np.arange(count - 1), np.arange(1, count)])
