"""Closeness, betweenness and strong components by igraph, which has one thread."""

import math
from collections.abc import Callable
from functools import cache
from time import perf_counter

import igraph
import numpy as np

from harness import Message, read_graph, repeat, serve

PILOT = 4


@cache
def load() -> igraph.Graph:
    graph = read_graph()
    tails = np.repeat(np.arange(graph.vertices), np.diff(graph.outward.offsets))
    heads = np.asarray(graph.outward.indices, dtype=np.int64)
    edges = np.column_stack((tails, heads))[(tails <= heads) | graph.directed]
    return igraph.Graph(graph.vertices, edges, directed=graph.directed)


def sample(request: Message, run: Callable[[list[int]], list[float]]) -> Message:
    """Run on as many of Vertices as fit in about Seconds."""

    def timed(count: int) -> tuple[float, list[float]]:
        start = perf_counter()
        scores = run(request["Vertices"][:count])
        return perf_counter() - start, scores

    # Each call first builds adjacency lists, which a full run does only once.
    fixed = min(timed(0)[0] for _ in range(2))
    count, most = PILOT, len(request["Vertices"])
    while True:
        seconds, scores = timed(count)
        seconds = max(seconds - fixed, 1e-6)
        if count >= most or seconds > request["Seconds"] / 2:
            return {"Seconds": seconds, "Scores": scores, "Done": min(count, most)}
        count = int(count * min(request["Seconds"] / seconds, 16))


def closeness(request: Message) -> Message:
    """Give the inward r/S of a sample."""
    graph = load()
    reply = sample(request, lambda vertices: graph.closeness(vertices, mode="in"))
    reply["Scores"] = [0 if math.isnan(score) else score for score in reply["Scores"]]
    return reply


def betweenness(request: Message) -> Message:
    """Give the scores from a sample of the sources, or from all if there is none."""
    graph = load()
    if request["Vertices"]:
        return sample(request, lambda vertices: graph.betweenness(sources=vertices))
    start = perf_counter()
    scores = graph.betweenness()
    return {"Seconds": perf_counter() - start, "Scores": scores, "Done": len(scores)}


def strong(request: Message) -> Message:
    """Number the strong components."""
    numbers: list[int] = []

    def run() -> float:
        nonlocal numbers
        graph = load().copy()  # a graph remembers that it is connected
        start = perf_counter()
        numbers = igraph.GraphBase.connected_components(graph, "strong")
        return perf_counter() - start

    times = repeat(run, request["Seconds"])
    return {"Times": times, "Scores": numbers}


def answers(request: Message) -> Message:
    """Give igraph's value for each algorithm.

    Those that search from every vertex are left out unless there is a MaxDepth.
    """
    graph = load()
    simple = graph.as_undirected().simplify()
    named = {
        "weak": graph.connected_components("weak").membership,
        "strong": graph.connected_components("strong").membership,
        "cores": simple.coreness(),
        "triangles": [len(simple.list_triangles())],
    }
    if request["MaxDepth"]:
        named["diameter"] = [graph.diameter()]
        named["betweenness"] = graph.betweenness()
        named["limited"] = graph.betweenness(cutoff=request["MaxDepth"])
    named["sampled"] = graph.betweenness(sources=request["Vertices"])
    return {"Named": named}


TASKS = {task.__name__: task for task in (closeness, betweenness, strong, answers)}

if __name__ == "__main__":
    serve(lambda request: TASKS[request["Task"]](request))
