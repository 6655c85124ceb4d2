"""Closeness, betweenness and core numbers by NetworKit.

Its closeness is outward and ours inward, so it is given the transpose. That changes
neither of the other two.
"""

import json
import os
import sys
from dataclasses import replace
from functools import partial
from statistics import mean
from threading import Thread
from time import perf_counter, sleep
from typing import Any

import networkit as nk
import numpy as np
from numpy.typing import NDArray

from harness import Graph, Message, read_graph, repeat, reply


def add_edges(target: nk.Graph, graph: Graph, names: NDArray[np.uint64]) -> None:
    tails = np.repeat(np.arange(graph.vertices), np.diff(graph.inward.offsets))
    heads = np.asarray(graph.inward.indices)
    keep = (tails < heads) | graph.directed
    target.addEdges((names[tails[keep]], names[heads[keep]]))


def build(graph: Graph) -> nk.Graph:
    target = nk.Graph(graph.vertices, directed=graph.directed)
    add_edges(target, graph, np.arange(graph.vertices, dtype=np.uint64))
    return target


def timed(algorithm: Any) -> float:
    start = perf_counter()
    algorithm.run()
    return perf_counter() - start


def betweenness(graph: Graph, request: Message) -> Message:
    """Give all scores or, if there are Vertices, time as many searches as fit.

    Betweenness takes no sample. EstimateBetweenness runs the same searches from
    sources of its own, and its scores cannot be checked.
    """
    if not request["Vertices"]:
        exact = nk.centrality.Betweenness(build(graph))
        seconds = timed(exact)
        return {"Seconds": seconds, "Scores": exact.scores(), "Done": graph.vertices}
    # The sample must follow the edges as ours does.
    target = build(replace(graph, inward=graph.outward))
    count = 2 * request["Threads"]
    nk.setSeed(0, True)
    while True:
        seconds = timed(nk.centrality.EstimateBetweenness(target, count, False, True))
        if seconds > request["Seconds"] / 2:
            return {"Seconds": seconds, "Done": count}
        count = int(count * min(request["Seconds"] / seconds, 16))


def cores(graph: Graph, request: Message) -> Message:
    """Give the core numbers, and the times of the faster of its two algorithms."""
    target, runs = build(graph), []
    for buckets in (False, True):
        peel = nk.centrality.CoreDecomposition(target, False, buckets)
        timed(peel)
        runs.append(repeat(partial(timed, peel), request["Seconds"] / 2))
    return {"Times": min(runs, key=mean), "Scores": peel.scores()}


def top(graph: Graph, request: Message) -> Message:
    """Give the Top scores, with the better of the settings for small worlds."""
    target = build(graph)
    runs = []
    for bound_first in (False, True):
        start = perf_counter()
        search = nk.centrality.TopCloseness(target, request["Top"], bound_first, False)
        search.run()
        runs.append((perf_counter() - start, search.topkScoresList()))
    seconds, scores = min(runs)
    return {"Seconds": seconds, "Scores": scores}


def closeness(graph: Graph, request: Message) -> Message:
    """Give the scores of as many of Vertices as fit in about Seconds.

    Closeness takes no sample, and the searches that do are much slower. So the
    sample trades numbers with the first vertices, and a full run is watched as
    it works through them.
    """
    size = len(request["Vertices"])
    if size == graph.vertices:
        variant = nk.centrality.ClosenessVariant.GENERALIZED
        whole = nk.centrality.Closeness(build(graph), True, variant)
        seconds = timed(whole)
        return {
            "Seconds": seconds,
            "Scores": list(map(whole.score, request["Vertices"])),
        }
    chosen, first = np.array(request["Vertices"]), np.arange(size)
    names = np.arange(graph.vertices, dtype=np.uint64)
    names[np.setdiff1d(first, chosen)] = np.setdiff1d(chosen, first)
    names[chosen] = first
    target = nk.Graph(graph.vertices, directed=graph.directed)
    variant = nk.centrality.ClosenessVariant.GENERALIZED
    full = nk.centrality.Closeness(target, True, variant)
    full.run()  # scores can be read only after a run; this one has no edges
    add_edges(target, graph, names)

    def work() -> None:
        nk.setNumberOfThreads(request["Threads"])
        full.run()

    def progress() -> int:
        return next((v + 1 for v in reversed(range(size)) if full.score(v)), 0)

    last = max(k for k, v in enumerate(chosen) if degree(graph, v) > 0)
    worker = Thread(target=work, daemon=True)
    start = perf_counter()
    worker.start()
    sleep(0.02)  # for the run to reset the scores
    while worker.is_alive() and not full.score(last):
        if perf_counter() - start > request["Seconds"] and progress() > 0:
            break
        sleep(0.002)
    done, seconds = progress(), perf_counter() - start
    pending = [v for v in range(done) if degree(graph, chosen[v]) > 0]
    while worker.is_alive() and not all(map(full.score, pending)):
        sleep(0.002)  # another thread may still be on an earlier vertex
    return {"Seconds": seconds, "Scores": [full.score(v) for v in range(done)]}


def degree(graph: Graph, v: int) -> int:
    """Count the other vertices that have an edge to v."""
    rows = graph.inward
    row = rows.indices[rows.offsets[v] : rows.offsets[v + 1]]
    return len(row) - row.count(v)


if __name__ == "__main__":
    asked = json.loads(sys.stdin.readline())
    nk.setNumberOfThreads(asked["Threads"])
    tasks = {task.__name__: task for task in (closeness, top, betweenness, cores)}
    reply(tasks[asked["Task"]](read_graph(), asked))
    os._exit(0)  # the full run cannot be stopped
