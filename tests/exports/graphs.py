"""Seeded graphs, and what a file should hold of them."""

import random
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import networkx as nx

FIRST = ["Ann", "Bob", "Cy", "Dee", "Zoë", "Émile", "Li", "Omar", "Ravi", "Sam"]
LAST = ["Ash", "Birch", "O'Neil", "Müller", "Cedar", "Núñez"]

NAMES: dict[str, list[Hashable]] = {
    "counted": list(range(60)),
    "ids": [1000 + 37 * k * k for k in range(60)],
    "words": [f"{first}_{last}" for first in FIRST for last in LAST],
    "spaced": [f"{first} {last}" for first in FIRST for last in LAST],
    "tuples": [(row, column) for row in range(6) for column in range(10)],
}


@dataclass(frozen=True)
class Content:
    """Vertices and arcs, by name."""

    vertices: frozenset[str]
    arcs: frozenset[tuple[str, str]]


@dataclass(frozen=True)
class Sample:
    """A graph, and what is special about it."""

    title: str
    names: str
    attributes: bool
    graph: Any

    def whole(self) -> Content:
        """Return all of the graph."""
        return content(self.graph)

    def listed(self) -> Content:
        """Return what a list holds: each edge one way, and no isolated vertex."""
        return content(nx.DiGraph(list(self.graph.edges)))

    def adjacent(self) -> Content:
        """Return what an adjacency list holds: each edge one way, and all vertices."""
        return Content(self.whole().vertices, self.listed().arcs)

    def numbered(self, first: int = 0) -> Content:
        """Return all of the graph but its names."""
        return content(nx.convert_node_labels_to_integers(self.graph, first))


def content(graph: Any) -> Content:
    """Return the vertices and arcs of a NetworkX graph."""
    arcs = graph.to_directed().edges()
    return Content(frozenset(map(str, graph)), frozenset((str(u), str(v)) for u, v in arcs))


def samples(seed: int) -> Iterator[Sample]:
    """Yield a directed and an undirected graph for each kind of name."""
    rng = random.Random(seed)
    for index, (kind, pool) in enumerate(NAMES.items()):
        for directed in (False, True):
            n = rng.randint(8, len(pool))
            names = pool[:n] if kind == "counted" else rng.sample(pool, n)
            isolated = rng.choice([0, 1, 3])
            shape = nx.gnm_random_graph(n - isolated, rng.randint(n, 4 * n), rng, directed)
            shape.add_nodes_from(range(n))
            graph = nx.relabel_nodes(shape, dict(enumerate(names)))
            attributes = (index + directed + seed) % 2 == 0
            if attributes:
                add_attributes(graph, rng)
            title = f"{seed}-{kind}-{'directed' if directed else 'undirected'}"
            yield Sample(title, kind, attributes, graph)


def add_attributes(graph: Any, rng: random.Random) -> None:
    """Give the vertices a colour, and the edges a weight and a kind."""
    whole = rng.random() < 0.5
    for _, data in graph.nodes(data=True):
        data["colour"] = rng.choice(["red", "blue & <green>"])
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.randint(1, 9) if whole else round(rng.uniform(0.1, 5), 3)
        data["kind"] = rng.choice(["friend", "kin, by law"])
