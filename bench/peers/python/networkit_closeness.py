"""Inward closeness by NetworKit, which measures outward: it gets the transpose."""

import json
import os
import sys
from threading import Thread
from time import perf_counter, sleep

import networkit as nk
import numpy as np
from numpy.typing import NDArray

from harness import Graph, Message, read_graph, reply


def add_edges(target: nk.Graph, graph: Graph, names: NDArray[np.uint64]) -> None:
    tails = np.repeat(np.arange(graph.vertices), np.diff(graph.inward.offsets))
    heads = np.asarray(graph.inward.indices)
    keep = (tails < heads) | graph.directed
    target.addEdges((names[tails[keep]], names[heads[keep]]))


def top(graph: Graph, request: Message) -> Message:
    """Give the Top scores, with the better of the settings for small worlds."""
    target = nk.Graph(graph.vertices, directed=graph.directed)
    add_edges(target, graph, np.arange(graph.vertices, dtype=np.uint64))
    runs = []
    for bound_first in (False, True):
        start = perf_counter()
        search = nk.centrality.TopCloseness(target, request["Top"], bound_first, False)
        search.run()
        runs.append((perf_counter() - start, search.topkScoresList()))
    seconds, scores = min(runs)
    return {"Seconds": seconds, "Scores": scores}


def sample(graph: Graph, request: Message) -> Message:
    """Give the scores of as many of Vertices as fit in about Seconds.

    Closeness takes no sample, and the searches that do are much slower. So the
    sample trades numbers with the first vertices, and a full run is watched as
    it works through them.
    """
    size = len(request["Vertices"])
    chosen, first = np.array(request["Vertices"]), np.arange(size)
    names = np.arange(graph.vertices, dtype=np.uint64)
    names[np.setdiff1d(first, chosen)] = np.setdiff1d(chosen, first)
    names[chosen] = first
    target = nk.Graph(graph.vertices, directed=graph.directed)
    variant = nk.centrality.ClosenessVariant.GENERALIZED
    closeness = nk.centrality.Closeness(target, True, variant)
    closeness.run()  # scores can be read only after a run; this one has no edges
    add_edges(target, graph, names)

    def work() -> None:
        nk.setNumberOfThreads(request["Threads"])
        closeness.run()

    def progress() -> int:
        return next((v + 1 for v in reversed(range(size)) if closeness.score(v)), 0)

    last = max(k for k, v in enumerate(chosen) if degree(graph, v) > 0)
    worker = Thread(target=work, daemon=True)
    start = perf_counter()
    worker.start()
    sleep(0.02)  # for the run to reset the scores
    while worker.is_alive() and not closeness.score(last):
        if perf_counter() - start > request["Seconds"] and progress() > 0:
            break
        sleep(0.002)
    done, seconds = progress(), perf_counter() - start
    pending = [v for v in range(done) if degree(graph, chosen[v]) > 0]
    while worker.is_alive() and not all(map(closeness.score, pending)):
        sleep(0.002)  # another thread may still be on an earlier vertex
    return {"Seconds": seconds, "Scores": [closeness.score(v) for v in range(done)]}


def degree(graph: Graph, v: int) -> int:
    """Count the other vertices that have an edge to v."""
    rows = graph.inward
    row = rows.indices[rows.offsets[v] : rows.offsets[v + 1]]
    return len(row) - row.count(v)


if __name__ == "__main__":
    asked = json.loads(sys.stdin.readline())
    nk.setNumberOfThreads(asked["Threads"])
    reply((top if asked["Top"] else sample)(read_graph(), asked))
    os._exit(0)  # the full run cannot be stopped
