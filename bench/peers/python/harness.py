"""What the adapters share. It needs only the standard library.

An adapter is started with a graph file, and answers each line of JSON on its
standard input with one on its standard output.
"""

import json
import struct
import sys
from array import array
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Message = dict[str, Any]


@dataclass
class Rows:
    """A matrix in compressed sparse rows."""

    offsets: "array[int]"
    indices: "array[int]"


@dataclass
class Graph:
    """A graph, whose two sides are one object if it is undirected."""

    vertices: int
    directed: bool
    outward: Rows
    inward: Rows


def read_graph() -> Graph:
    """Read the file named on the command line, in GAP's serialized format."""
    with open(sys.argv[1], "rb") as file:
        directed, arcs, vertices = struct.unpack("<?qq", file.read(17))
        sides = [Rows(array("q"), array("I")) for _ in range(1 + directed)]
        for side in sides:
            side.offsets.fromfile(file, vertices + 1)
            side.indices.fromfile(file, arcs)
    return Graph(vertices, directed, sides[0], sides[-1])


def reply(message: Message) -> None:
    """Send one answer."""
    print(json.dumps(message), flush=True)


def repeat(run: Callable[[], float], seconds: float) -> list[float]:
    """Give the times that run reports, until they add up to seconds."""
    times = [run()]
    while sum(times) < seconds:
        times.append(run())
    return times


def serve(answer: Callable[[Message], Message]) -> None:
    """Answer requests until the input ends."""
    for line in sys.stdin:
        reply(answer(json.loads(line)))
