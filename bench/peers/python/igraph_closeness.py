"""Inward closeness by igraph, which has one thread. It runs without NumPy."""

import math
from time import perf_counter

import igraph

from harness import Message, read_graph, serve

PILOT = 16


def load() -> igraph.Graph:
    graph = read_graph()
    offsets, indices = graph.outward.offsets, graph.outward.indices
    edges = [
        (u, v)
        for u in range(graph.vertices)
        for v in indices[offsets[u] : offsets[u + 1]]
        if graph.directed or u <= v
    ]
    return igraph.Graph(graph.vertices, edges, directed=graph.directed)


def answer(request: Message) -> Message:
    """Give r/S for as many of Vertices as fit in about Seconds."""
    graph = load()

    def closeness(count: int) -> tuple[float, list[float]]:
        vertices = request["Vertices"][:count]
        start = perf_counter()
        scores = graph.closeness(vertices, mode="in")
        return perf_counter() - start, scores

    # Each call first builds adjacency lists, which a full run does only once.
    fixed = min(closeness(0)[0] for _ in range(2))
    each = max(closeness(PILOT)[0] - fixed, 1e-9) / PILOT
    seconds, scores = closeness(max(PILOT, int(request["Seconds"] / each)))
    return {
        "Seconds": seconds - fixed,
        "Scores": [0 if math.isnan(score) else score for score in scores],
    }


if __name__ == "__main__":
    serve(answer)
