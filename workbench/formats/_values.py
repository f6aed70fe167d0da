"""A graph's labels and attributes as the plain values that writers need."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.graph import Graph

if TYPE_CHECKING:
    import pandas as pd

# What a spreadsheet would run as a formula. Writers put an apostrophe before it, and also before
# what looks guarded already, so that the reader can always take one apostrophe off.
FORMULA = re.compile(r"'*\s*(?:[=@]|[-+](?![\d.]*$))")


def plain_values(column: pd.Series) -> list[Any]:
    """Python's own values, with None for a missing one."""
    values = column.astype(object).where(column.notna(), None).tolist()
    return [x.item() if isinstance(x, np.number | np.bool_) else x for x in values]


def text_labels(graph: Graph) -> list[str]:
    labels = list(map(str, graph.nodes))
    seen: dict[str, Any] = {}
    for label, node in zip(labels, graph.nodes, strict=True):
        if seen.setdefault(label, node) is not node:
            raise ValueError(f"the nodes {seen[label]!r} and {node!r} would be one in this format")
    return labels
