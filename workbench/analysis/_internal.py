"""What the other packages may use of `analysis` beyond its public names."""

from workbench.analysis import _findings as findings
from workbench.analysis._chance import MUTUAL_ARCS, has_excess_of_mutual_arcs

__all__ = ["MUTUAL_ARCS", "findings", "has_excess_of_mutual_arcs"]
