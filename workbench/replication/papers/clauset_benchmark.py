"""Clauset (2005) on generated graphs: grading an exploration, and drawing the grades."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment

from workbench.methods.local import find_boundaries
from workbench.plots._internal import INK

__all__ = ["draw_grades", "grade", "strongest_bends"]


def strongest_bends(
    curve: ArrayLike, count: int = 3, *, smoothing: float = 2.0, every_bend: bool = False
) -> list[int]:
    """The sizes at which a curve of R bends most.

    Args:
        curve: R after each step.
        count: How many bends to take, at most.
        smoothing: The width of the smoothing, in steps, for `find_boundaries`.
        every_bend: Take all the minima of the second derivative, as suits a mean curve.

    Returns:
        The sizes, smallest first.

    Examples:
        >>> strongest_bends([0, 0.2, 0.4, 0.6, 0.3, 0.3, 0.4, 0.5], count=1, smoothing=0)
        [4]
    """
    bends = find_boundaries(curve, kind="bend", smoothing=smoothing, every_bend=every_bend)
    bends = bends[bends["strength"] > 0]
    strongest = np.argsort(-bends["strength"].to_numpy(), kind="stable")[:count]
    return sorted(bends["size"].to_numpy()[strongest].tolist())


def grade(groups_in_order: ArrayLike, boundaries: Iterable[int]) -> dict[str, list[float]]:
    """The fraction correct in each community that the boundaries cut from an exploration.

    The communities are matched one to one with the planted groups, as well as can be.

    Args:
        groups_in_order: The planted group, from 0, of each node in the order of the exploration.
        boundaries: The sizes at which to cut, smallest first, and fewer than there are groups.

    Returns:
        A score for each community under each of two rules, and 0 for one that was not found. The
        "lenient" rule gives the share of the group that the community holds. The "strict" rule
        divides by the size of the community instead, if that is larger. Under "source's group"
        is the strict score of the first community alone, against the group of the first node.

    Examples:
        >>> grade([1, 0, 0, 0, 0, 1, 1, 1], [5])
        {'strict': [0.8, 0.75], 'lenient': [1.0, 0.75], "source's group": [0.2]}
    """
    planted = np.bincount(np.asarray(groups_in_order))
    overlap = np.zeros((planted.size, planted.size), int)
    for number, part in enumerate(np.split(np.asarray(groups_in_order), list(boundaries))):
        overlap[number] = np.bincount(part, minlength=planted.size)
    communities, groups = linear_sum_assignment(overlap, maximize=True)
    shared = overlap[communities, groups]
    larger = np.maximum(overlap.sum(axis=1), planted[groups])
    own = np.asarray(groups_in_order)[0]
    return {
        "strict": (shared / larger).tolist(),
        "lenient": (shared / planted[groups]).tolist(),
        "source's group": [float(overlap[0, own] / max(overlap[0].sum(), planted[own]))],
    }


def draw_grades(grades: pd.DataFrame) -> Figure:
    """Fig. 3, with a panel for each way of cutting the explorations.

    Args:
        grades: The columns mean and std, indexed by cut, community and z_out.

    Returns:
        The figure.

    Examples:
        >>> levels = [["own bends"], [1, 2], [7, 8]]
        >>> index = pd.MultiIndex.from_product(levels, names=["cut", "community", "z_out"])
        >>> draw_grades(pd.DataFrame({"mean": 0.7, "std": 0.1}, index)).axes[0].get_title()
        '(a) Cut at own bends'
    """
    cuts, grades = grades.index.unique("cut"), grades.sort_index()
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    axes = figure.subplots(1, len(cuts), sharey=True, squeeze=False)[0]
    for ax, letter, cut in zip(axes, "abcd", cuts, strict=False):
        for number, marker in zip(grades.index.unique("community"), "osD^", strict=False):
            score = grades.loc[cut, number]
            beside = score.index + 0.07 * (number - 2.5)  # so that the bars do not overlap
            style = {"marker": marker, "ms": 4, "elinewidth": 0.7, "label": f"community {number}"}
            ax.errorbar(beside, score["mean"], score["std"], **style)
        ax.axhline(0.5, color=INK, ls=":", label="the paper: community 1 is above 50% at 8")
        ax.set(xlabel="edges to other groups per node, $z_{out}$", ylim=(0, 1.05))
        ax.set_title(f"({letter}) Cut at {cut}")
    axes[0].set_ylabel("fraction classified correctly")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure
