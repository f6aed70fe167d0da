"""Where, along a curve of local modularity, the enclosing communities end."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from workbench._support.checks import check_non_negative

if TYPE_CHECKING:
    import pandas as pd

_DIGITS = 12  # so that rounding makes no peak of a level stretch


def find_boundaries(
    curve: ArrayLike,
    *,
    kind: Literal["peak", "bend"] | None = None,
    ripple: float = 0.001,
    smoothing: float = 2.0,
    every_bend: bool = False,
) -> pd.DataFrame:
    """The enclosing communities of a curve R(1), R(2), ..., smallest first.

    They end at its peaks or, if it has none, at its bends: the negative minima of its second
    derivative (Clauset 2005, section IV). A curve that ends at R = 1 ends with a whole component.

    Every curve bends at its opening, whatever the graph. If each new node brings c edges into the
    community, then R(t) is proportional to c (1 − 1/t), which is concave, while t R(t) is straight.
    So a bend counts only where t R(t) bends down too, that is, where the new nodes begin to bring
    fewer edges than those before them. Chance makes weak bends as well: go by their strength.

    The rule can miss a true bend: a faint one on a curve that rises steadily, which `every_bend`
    finds, or one in the first few steps, which needs less smoothing. Where communities are blurred,
    the strongest bends change with the smoothing, so try several.

    Args:
        curve: R after each step, such as an exploration's ``local_modularity``.
        kind: Find only peaks, or only bends. "bend" gives candidates to rank, so it also lists
            those after the first at which t R(t) does not bend down. Their strength is 0 or less.
        ripple: Peaks weaker than this do not count. A long run has thousands of them.
        smoothing: The standard deviation, in steps, of the Gaussian that smooths the derivatives.
        every_bend: Keep every negative minimum of the second derivative, with its depth as the
            strength. This suits the mean of many curves, whose opening is too smooth to have a
            minimum, and whose bends may be too faint for t R(t) to show.

    Returns:
        The columns size, local_modularity, kind and strength. A peak's strength is its prominence:
        how far R falls, on the side where it falls less, before it gets higher. A bend's is minus
        the second derivative of t R(t), and a component's is 1.

    Raises:
        ValueError: If the curve is not a flat sequence of finite numbers, `kind` is unknown, or
            `ripple` or `smoothing` is negative.

    References:
        A. Clauset, Phys. Rev. E 72, 026132 (2005). https://doi.org/10.1103/PhysRevE.72.026132

    Examples:
        >>> find_boundaries([0, 0.2, 0.5, 0.75, 0.25, 0.3, 0.6, 1])
           size  local_modularity       kind  strength
        0     4              0.75       peak       0.5
        1     8              1.00  component       1.0
    """
    import pandas as pd
    from scipy.signal import find_peaks

    values = np.asarray(curve, float)
    if values.ndim != 1 or not np.isfinite(values).all():
        raise ValueError("the curve must be one finite value of R for each step")
    if kind not in (None, "peak", "bend"):
        raise ValueError(f"kind must be 'peak', 'bend' or None, not {kind!r}")
    ripple = check_non_negative("ripple", ripple)
    smoothing = check_non_negative("smoothing", smoothing)

    _, peaks = find_peaks(values.round(_DIGITS), prominence=ripple, plateau_size=1)
    steps, strength, found = peaks["right_edges"], peaks["prominences"], "peak"
    complete = values.size > 0 and values[-1] == 1
    if kind == "bend" or (kind is None and steps.size == 0):
        # The last step's R = 1 is a convention, and says nothing of the curve's shape.
        steps, strength = _bends(values[: values.size - complete], smoothing, every_bend)
        if kind is None:
            steps, strength = steps[strength > 0], strength[strength > 0]
        found = "bend"

    kinds = [found] * steps.size
    if complete and kind is None:
        steps, strength = np.append(steps, values.size - 1), np.append(strength, 1)
        kinds.append("component")
    return pd.DataFrame(
        {"size": steps + 1, "local_modularity": values[steps], "kind": kinds, "strength": strength}
    )


def _bends(curve: np.ndarray, smoothing: float, every: bool) -> tuple[np.ndarray, np.ndarray]:
    """The positions and strengths of all bends, or of all but the opening's own."""
    from scipy.signal import find_peaks

    candidates, minima = find_peaks(_concavity(curve, smoothing), height=10.0**-_DIGITS)
    if every:
        return candidates + 1, minima["peak_heights"]
    sizes = np.arange(1, curve.size + 1)
    strength = _concavity(sizes * curve, smoothing)[candidates]
    opening = int(strength.size > 0 and strength[0] <= 0)
    return candidates[opening:] + 1, strength[opening:]


def _concavity(curve: np.ndarray, smoothing: float) -> np.ndarray:
    """Minus the smoothed second derivative, at every step but the first and the last."""
    from scipy.ndimage import gaussian_filter1d

    concavity = -np.diff(curve, 2)
    if smoothing and concavity.size:
        concavity = gaussian_filter1d(concavity, smoothing)
    return concavity.round(_DIGITS)
