"""A graph by a name that a user typed, which may be that of a file or of a dataset."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from workbench.convert import as_graph
from workbench.datasets import load
from workbench.datasets._catalogue import CATALOGUE
from workbench.graph import Graph

_FOR_DATASETS = ("weight", "directed", "signed", "bipartite", "sum_repeats")


def read_file_or_dataset(source: str | os.PathLike[str], options: Mapping[str, Any]) -> Graph:
    """Read a file, or else load the dataset of that name.

    Args:
        source: A path, or the name of a dataset.
        options: Arguments of `read_graph`. Of these a dataset takes `weight`, `directed`,
            `signed`, `bipartite` and `sum_repeats`.

    Returns:
        The graph.

    Raises:
        FileNotFoundError: If there is neither.
        ValueError: If the file cannot be read, or a dataset is given options for a file.

    Examples:
        >>> read_file_or_dataset("karate", {}).n_nodes
        34
    """
    path = Path(source)
    if source in CATALOGUE and not path.is_file():
        if set(options) - set(_FOR_DATASETS):
            raise ValueError(f"{source} is a dataset, and the options for reading are for files")
        return as_graph(load(str(source), weight=options.get("weight")), **options)
    if not path.exists():
        raise FileNotFoundError(f"{path} is neither a file nor a dataset; see `workbench datasets`")
    from workbench.formats import read_graph

    return read_graph(path, **options)
