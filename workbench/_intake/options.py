"""What the caller of `read_graph` or `as_graph` has settled."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from workbench._internal import Kind


class Position(str):
    """A column that was chosen by its number. As text, position 0 is not mistaken for False."""


@dataclass(frozen=True)
class Wanted:
    """The kind of graph that the caller asks for. None is no, but a doubt is then remarked on.

    Signs are read whether `signed` is True or False, since False leaves the negative edges out.
    """

    directed: bool | None = None
    signed: bool | None = None
    bipartite: bool | None = None
    signs_only: bool = False  # whether each weight becomes 1 or −1


UNSAID = Wanted()


@dataclass(frozen=True)
class Options:
    """The arguments of `read_graph`. None leaves a matter to the content."""

    weight: bool | str | None = True
    sum_repeats: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    source: str | None = None
    target: str | None = None
    member: str | None = None
    sheet: str | None = None
    format: str | None = None
    directed: bool | None = None
    signed: bool | None = None
    bipartite: bool | None = None
    signs_only: bool = False
    biadjacency: bool = False  # whether even a symmetric matrix has a side on each axis

    def __post_init__(self) -> None:
        def settle(**values: Any) -> None:
            for name, value in values.items():
                object.__setattr__(self, name, value)

        if (self.source is None) != (self.target is None):
            raise ValueError("give both source= and target=, or neither")
        for name in ("directed", "signed", "bipartite"):
            if not isinstance(value := getattr(self, name), bool | np.bool_ | None):
                raise TypeError(f"{name} must be True, False or None, not {value!r}")
            settle(**{name: None if value is None else bool(value)})
        if self.format == "biadjacency":
            if self.bipartite is False:
                raise ValueError(
                    "format='biadjacency' makes a bipartite graph, but bipartite is False"
                )
            settle(format="matrix", bipartite=True, biadjacency=True)
        check_combination(self.kind)
        if self.signed is not None and not self.weight:  # weights are read for their signs alone
            settle(weight=True, signs_only=True)

    @property
    def kind(self) -> Wanted:
        return Wanted(self.directed, self.signed, self.bipartite, self.signs_only)

    def refuse_for_tables_only(self, what: str) -> None:
        """An option that would do nothing is an error."""
        if self.source is not None or self.header is not None or self.format == "edges":
            raise ValueError(f"source=, target=, header= and format= are for tables, not {what}")


def check_combination(kind: Wanted | Kind) -> None:
    if kind.bipartite and (kind.directed or kind.signed):
        other = "directed" if kind.directed else "signed"
        raise ValueError(
            f"a graph cannot be both bipartite and {other}, since no modularity here is defined "
            f"for that; give up one with bipartite=False (--no-bipartite) or {other}=False "
            f"(--no-{other})"
        )


def column_choice(option: str, value: Any) -> Any:
    """An argument that chooses a column, with an integer made a `Position`."""
    if value is None or isinstance(value, str) or (option == "weight" and isinstance(value, bool)):
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        return Position(value)
    also = "True, None, or " * (option == "weight")
    raise TypeError(f"{option} must be {also}the name or position of a column, not {value!r}")
