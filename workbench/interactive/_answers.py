"""The lessons' exercises. Each marks an answer against a value that the library computes.

A right answer returns a remark on what it shows.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

import workbench as wb
from workbench._support.wording import counted
from workbench.datasets import load
from workbench.interactive._marking import (
    NotYet,
    a_partition,
    given,
    same_function,
    same_nodes,
    same_number,
)

EXERCISES: dict[str, Callable[[Any], str]] = {}


def _exercise(mark: Callable[[Any], str]) -> Callable[[Any], str]:
    EXERCISES[mark.__name__.strip("_").replace("_", " ")] = mark
    return mark


# Modularity


@_exercise
def _expected_edges(answer: Any) -> str:
    karate = load("karate")
    product = len(karate.neighbours(1)) * len(karate.neighbours(34))
    expected = product / (2 * karate.n_edges)
    mistakes = {2 * expected: "That is twice too much: there are 2m edge ends, not m."}
    same_number(answer, expected, "Multiply their degrees, and divide by 2m.", mistakes)
    return f"Chance would link the two leaders {expected:.2f} times. They are not linked at all."


@_exercise
def _one_community(answer: Any) -> str:
    karate = load("karate")
    mistakes = {1.0: "All edges are inside, true. Now subtract the share that chance puts there."}
    hint = "What share of the edges is inside, and what share would chance put inside?"
    same_number(answer, wb.modularity(karate, [karate.nodes]), hint, mistakes)
    return "Chance does just as well, so putting everyone together earns nothing."


@_exercise
def _beat_the_factions(answer: Any) -> str:
    karate = load("karate")
    q, factions = a_partition(answer, karate).modularity, wb.modularity(karate, "faction")
    if q <= factions + 1e-12:
        raise NotYet(
            f"Your partition has Q = {q:.4f}, and the factions have {factions:.4f}. Look for "
            "members who know each other and reach the rest of the club through one person."
        )
    return f"Q = {q:.4f} beats the factions' {factions:.4f}: the highest Q is not what happened."


# Girvan and Newman


@_exercise
def _bridge(answer: Any) -> str:
    graph = [(u, v) for v in range(10) for u in range(v) if (u < 4) == (v < 4)] + [(3, 4)]
    expected = round(wb.edge_betweenness(graph).max())
    mistakes = {2 * expected: "Count each pair once: the way back is the same path."}
    same_number(answer, expected, "How many pairs have one person on each side?", mistakes)
    return "Every pair with one person on each side must cross the bridge."


@_exercise
def _misplaced(answer: Any) -> str:
    karate = load("karate")
    halves, faction = wb.girvan_newman(karate, k=2).cut(2), karate.node_data["faction"]
    wrong = [v for half in halves for v in half if faction[v] != faction[half].mode().iloc[0]]
    same_nodes(answer, karate, wrong, "Look for a leaf whose colour differs from its branch's.")
    return "The paper reports the same. This member has friends on both sides."


@_exercise
def _no_recomputing(answer: Any) -> str:
    football = load("football")
    proper = wb.girvan_newman(football).best().modularity
    expected = wb.girvan_newman(football, recompute=False).best().modularity
    mistakes = {proper: "That is the full method's Q. Pass recompute=False."}
    same_number(answer, expected, "Take .best().modularity of the tree.", mistakes)
    return f"With recomputing, Q reaches {proper:.3f}. The shortcut gets {expected:.3f}."


# Clauset, Newman and Moore


@_exercise
def _gain_of_a_join(answer: Any) -> str:
    karate = load("karate")
    cases = []
    for u, v in [(6, 17), (1, 2), (1, 34)]:
        rest = [[node] for node in karate.nodes if node not in (u, v)]
        gain = wb.modularity(karate, [[u, v], *rest]) - wb.modularity(karate, [[u], [v], *rest])
        degrees = len(karate.neighbours(u)), len(karate.neighbours(v))
        arguments = (int(v in karate.neighbours(u)), *degrees, karate.n_edges)
        cases.append((f"gain{arguments}", arguments, gain))
    same_function(answer, cases, "The chance term grows by 2 · (d_a / 2m) · (d_b / 2m).")
    return "Without an edge between them the gain is negative, so only linked pairs need a look."


@_exercise
def _joins_to_the_peak(answer: Any) -> str:
    tree = wb.cnm(load("polbooks"))
    k = len(tree.best())
    mistakes = {float(k): "That is the number of communities. How many joins led to them?"}
    if isinstance(answer, int | np.integer) and abs(answer - (tree.graph.n_nodes - k)) == 1:
        raise NotYet("You are off by one. Entry 0 of tree.modularities is Q before any join.")
    same_number(answer, tree.graph.n_nodes - k, "Each join leaves one community fewer.", mistakes)
    return (
        f"{tree.graph.n_nodes} books, less {tree.graph.n_nodes - k} joins, leave {k} communities."
    )


@_exercise
def _one_better_move(answer: Any) -> str:
    karate = load("karate")
    greedy = wb.cnm(karate).best()
    try:
        node, target = given(answer)
        moved = greedy.membership.copy()
        moved[karate.index(node)] = range(len(greedy)).index(target)
    except (TypeError, ValueError):
        raise NotYet(
            f"Give a pair: a member, and a community from 0 to {len(greedy) - 1}."
        ) from None
    change = wb.modularity(karate, moved) - greedy.modularity
    if change <= 1e-12:
        raise NotYet(
            f"That move changes Q by {change:+.4f}. Look for a member who has at least as many "
            "friends in another community as in their own."
        )
    return f"Q rises by {change:.4f}. Greedy joining cannot find this: it never takes a join back."


# Blondel, Guillaume, Lambiotte and Lefebvre


@_exercise
def _weight_of_a_loop(answer: Any) -> str:
    lesmis = load("lesmis")
    part = lesmis.subgraph(wb.louvain_levels(lesmis)[0].communities[0])
    mistakes = {
        2.0 * part.n_edges: "That counts each edge from both ends. Count it once.",
        float(part.n_nodes): "That is the number of members. Count the edges among them.",
    }
    same_number(answer, part.n_edges, "Count the edges with both ends inside it.", mistakes)
    return "The loop keeps the inner edges on the books, which is why Q does not change."


@_exercise
def _best_of_twenty(answer: Any) -> str:
    lesmis = load("lesmis")
    q = [wb.louvain(lesmis, seed=seed).modularity for seed in range(20)]
    if not isinstance(given(answer), wb.Partition):
        raise NotYet("Give the partition itself, as wb.louvain returns it.")
    found = a_partition(answer, lesmis).modularity
    if found < max(q) - 1e-12:
        raise NotYet(f"This one has Q = {found:.5f}, and another seed does better. Try max().")
    return f"Q ranges from {min(q):.4f} to {max(q):.4f}. A few restarts are cheap insurance."


@_exercise
def _every_clique(answer: Any) -> str:
    if not isinstance(given(answer), int | float | np.number) or not 0 <= float(answer) < np.inf:
        raise NotYet("Give a resolution: one number, 0 or more.")
    ring = wb.generators.ring_of_cliques(30, 5)
    found, cliques = wb.louvain(ring, resolution=float(answer)), wb.as_partition(ring, "group")
    if found != cliques:
        advice = "higher" if len(found) < len(cliques) else "lower"
        raise NotYet(
            f"That gives {counted(len(found), 'community')}, not {len(cliques)}. Go {advice}."
        )
    return "But you knew what to look for. On real data, try several resolutions."


# Clauset


@_exercise
def _boundary(answer: Any) -> str:
    karate, community = load("karate"), {1, 5, 6, 7, 11, 17}
    boundary = [v for v in community if set(karate.neighbours(v)) - community]
    same_nodes(answer, karate, boundary, "A boundary node is inside, with a neighbour outside.")
    return "Only the boundary's edges count in R, however large the interior is."


@_exercise
def _first_enclosing(answer: Any) -> str:
    football = load("football")
    first = wb.local_community(football, "Stanford", steps=40).enclosing[0]
    same_nodes(answer, football, first, "Explore from Stanford, and take enclosing[0].")
    name, count = Counter(football.node_data["conference"][first]).most_common(1)[0]
    return f"{count} of these {len(first)} teams play in the {name}."


@_exercise
def _endless_grid(answer: Any) -> str:
    if not callable(given(answer)):
        raise NotYet("Give the function itself, without calling it: leave out the brackets.")
    for x, y in [(0, 0), (3, -7)]:
        try:
            found = set(given(answer((x, y))))
        except NotYet:
            raise
        except Exception as error:
            raise NotYet(f"For {(x, y)}, it should return a list of pairs. ({error})") from None
        if found != {(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)}:
            raise NotYet(f"For {(x, y)}, it gives {found}. Wanted: left, right, above and below.")
    return "That is a whole infinite graph. Explore it from (0, 0): does any peak stand out?"


# Cafieri, Hansen and Liberti


@_exercise
def _number_of_splits(answer: Any) -> str:
    mistakes: dict[float, str] = {
        2**33: "One too many: if everyone chooses the same side, nothing is split.",
        2**33 - 2: "One too few: only one of the choices leaves a side empty.",
    }
    for fewer in range(3):
        mistakes[2**34 - fewer] = "That counts each split twice: swapping sides changes nothing."
        mistakes[2**32 - fewer] = "Hold only one member still, and let the other 33 choose."
    same_number(answer, 2**33 - 1, "Each member has two choices.", mistakes)
    return "At a million a second that takes over two hours, and each new member doubles it."


@_exercise
def _plain_bound(answer: Any) -> str:
    cases = [(f"bound({d}, {m})", (d, m), d**2 / (8 * m**2)) for d, m in [(156, 78), (30, 100)]]
    same_function(answer, cases, "Put d1 = d2 = d / 2 and cut = 0 into the formula.")
    return "For a whole graph d = 2m, so no split into two has a Q above one half."


@_exercise
def _worth_splitting(answer: Any) -> str:
    dolphins = load("dolphins")
    splits = [wb.exact_bipartition(dolphins, nodes) for nodes in wb.cnm(dolphins).best()]
    count = len([split for split in splits if split.gain > 0])
    same_number(answer, count, "Count the communities whose best split has a gain above 0.")
    return "For the others you now have a proof that no split helps. No heuristic gives you that."


# Your own graph


@_exercise
def _strongest_tie(answer: Any) -> str:
    lesmis = load("lesmis", weight=True)
    edges = lesmis.edges()
    pair = edges.loc[edges["weight"].idxmax(), ["source", "target"]]
    same_nodes(answer, lesmis, pair, "Sort the table of edges by weight.")
    return "Without weights, this tie would count the same as a single meeting."


@_exercise
def _weights_matter(answer: Any) -> str:
    lesmis = load("lesmis", weight=True)
    found = [wb.louvain(lesmis, weight=weight) for weight in (True, None)]
    weighted, plain = (set(p.communities[p.community_of("Valjean")]) for p in found)
    same_nodes(answer, lesmis, weighted - plain, "Take the difference of two sets of members.")
    return "Whether to use weights is a decision about your question. Say which you chose."


@_exercise
def _chance_level(answer: Any) -> str:
    cases = [
        (f"excess({real}, {copies})", (real, copies), (real - np.mean(copies)) / np.std(copies))
        for real, copies in [(0.5, [0.2, 0.3]), (0.3, [0.2, 0.3, 0.7])]
    ]
    same_function(answer, cases, "Subtract the copies' np.mean. Divide by their np.std.")
    return "Now try it on real and by_chance. Noise alone seldom gets beyond 3."


# Leiden


@_exercise
def _gain_of_parting(answer: Any) -> str:
    cases = []
    for edges in ([(0, 1), (2, 3), (3, 4)], [(0, 1), (2, 3), (3, 4), (2, 4), (0, 5), (5, 6)]):
        graph = wb.as_graph(edges)
        one, other, rest = [0, 1], [2, 3, 4], [[node] for node in range(5, graph.n_nodes)]
        apart, together = ([*parts, *rest] for parts in ([one, other], [one + other]))
        gain = wb.modularity(graph, apart) - wb.modularity(graph, together)
        degrees = (sum(len(graph.neighbours(node)) for node in part) for part in (one, other))
        arguments = (*degrees, graph.n_edges)
        cases.append((f"gain{arguments}", arguments, gain))
    same_function(answer, cases, "No edge is lost, and chance loses 2 · (d1 / 2m) · (d2 / 2m).")
    return "That is always positive, so a community in pieces is never the best answer."


@_exercise
def _in_pieces(answer: Any) -> str:
    found = wb.louvain(load("as-22july06"))
    broken = found.sizes[~found.connected]
    mistakes = {float(broken.size): "That is the number of such communities. Add up their sizes."}
    same_number(answer, broken.sum(), "Take found.sizes where found.connected is False.", mistakes)
    return "Nothing in Q or in the list of members would have warned you."


@_exercise
def _mended(answer: Any) -> str:
    given(answer)
    found = wb.louvain(load("as-22july06"))
    mended = a_partition(answer, found.graph)
    if not mended.connected.all():
        raise NotYet("A community is still in pieces. Give each piece a community of its own.")
    edges = found.graph.edges()
    ends = [[found.graph.index(node) for node in edges[end]] for end in ("source", "target")]
    if (np.equal(*found.membership[ends]) != np.equal(*mended.membership[ends])).any():
        raise NotYet("That changes more than it must. Only take the pieces of a community apart.")
    gain = mended.modularity - found.modularity
    return f"Q rises by {gain:.5f}. Compare that with what Leiden gains."


# Direction, sign and time


@_exercise
def _expected_arcs(answer: Any) -> str:
    cases = [
        (f"expected{(sent, received, m)}", (sent, received, m), sent * received / m)
        for sent, received, m in [(3, 4, 20), (10, 1, 50)]
    ]
    same_function(answer, cases, "There are m heads to choose from, not 2m ends.")
    return "So an arc from a node that seldom sends, to one that seldom receives, says most."


@_exercise
def _unhappy_ties(answer: Any) -> str:
    ties = [("a", "b", 1), ("b", "c", 1), ("a", "c", -1), ("c", "d", -1), ("a", "d", -1)]
    cases = []
    for sides in ([0, 0, 0, 0], [0, 0, 1, 2], [0, 1, 0, 0]):
        camp = dict(zip("abcd", sides, strict=True))
        count = sum((camp[u] == camp[v]) != (sign > 0) for u, v, sign in ties)
        cases.append((f"the ties {ties} and the camps {camp}", (ties, camp), count))
    same_function(answer, cases, "Count foes in one camp, and friends in different camps.")
    return "No camps can make everyone happy if two friends of one person are foes."


@_exercise
def _changes(answer: Any) -> str:
    slices = [
        ({"a": 0, "b": 0, "c": 1}, {"a": 0, "b": 1, "c": 0}),
        ({"a": 0, "b": 1}, {"b": 0, "c": 1}),
    ]
    cases = [
        (f"changes{(old, new)}", (old, new), sum(old[v] != new[v] for v in old.keys() & new.keys()))
        for old, new in slices
    ]
    same_function(answer, cases, "Count only the nodes that are in both slices.")
    return "Each change gives up one link between slices, so the coupling is its price."
