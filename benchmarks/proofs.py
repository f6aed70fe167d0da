"""Make or improve the stored proofs, check each, and print the table of docs/proofs.md.

A graph that is proved already is only checked. Stop at any time: the next run goes on from there.
"""

import argparse
import json
import math
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import workbench as wb
from benchmarks.timing import Row, markdown
from workbench._support.files import atomic_path
from workbench.replication.papers.cafieri_proofs import PROOFS

# The seconds that have gone into each file. It is no part of a proof, so it is kept here.
_SPENT = Path(__file__).with_name("proofs.json")


def rows(names: list[str], minutes: float, afresh: bool) -> Iterator[Row]:
    spent = json.loads(_SPENT.read_text()) if _SPENT.exists() else {}
    for name in names:
        graph, path = wb.datasets.load(name, weight=None), PROOFS[name]
        if minutes and (afresh or not (path.exists() and wb.read_certificate(path).proven)):
            if afresh or not path.exists():
                path.unlink(missing_ok=True)
                spent[name] = 0
            start = time.perf_counter()
            try:
                wb.optimal(graph, 60 * minutes, resume=path)
            finally:
                spent[name] = round(spent.get(name, 0) + time.perf_counter() - start, 1)
                with atomic_path(_SPENT, overwrite=True) as scratch:
                    scratch.write_text(json.dumps(spent, indent=2) + "\n")
        start = time.perf_counter()
        found = wb.verify(graph, path)
        checking = time.perf_counter() - start
        bound = "proved" if found.proven else f"{math.ceil(found.bound * 1e6) / 1e6:.6f}"
        row: Row = {"Graph": name, "Nodes": f"{graph.n_nodes:,}"}
        row |= {"Best Q": f"{found.partition.modularity:.6f}", "Bound": bound}
        row |= {"Seconds to make": f"{spent.get(name, math.nan):,.0f}"}
        yield row | {"To check": f"{checking:.1f}", "kB": f"{path.stat().st_size / 1000:,.0f}"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.proofs", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="GRAPH", help=f"of {', '.join(PROOFS)}")
    parser.add_argument("--minutes", type=float, default=30, help="for each graph; 0 only checks")
    parser.add_argument("--afresh", action="store_true", help="delete these graphs' files first")
    given = parser.parse_args()
    if unknown := set(given.names) - set(PROOFS):
        parser.error(f"no proof is kept for {unknown.pop()!r}")
    warnings.simplefilter("ignore", wb.Notice)
    for line in markdown(rows(given.names or list(PROOFS), given.minutes, given.afresh)):
        print(line, flush=True)


if __name__ == "__main__":
    main()
