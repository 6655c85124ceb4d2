"""Push-pull BFS on SuiteSparse:GraphBLAS, with LAGraph's switching rule.

Only the time inside the library's calls is counted.
"""

from time import perf_counter
from typing import Any

import numpy as np
import suitesparse_graphblas
from suitesparse_graphblas import ffi, lib

from harness import Message, Rows, read_graph, serve

NULL = ffi.NULL
ALPHA, GROWING_BETA, SHRINKING_BETA = 8, 8, 512


class Clock:
    """Calls the library, and adds up the time that it takes."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.overhead = 0.0
        calls = 20_000
        for _ in range(calls):
            self(lib.GrB_Vector_free, NULL)  # does nothing
        self.overhead = self.seconds / calls

    def __call__(self, function: Any, *arguments: Any) -> None:
        start = perf_counter()
        status = function(*arguments)
        self.seconds += perf_counter() - start - self.overhead
        if status != lib.GrB_SUCCESS:
            raise RuntimeError(f"{function} returned {status}")


class Searcher:
    """A loaded graph, with the transpose and degrees that LAGraph caches."""

    def __init__(self) -> None:
        graph = read_graph()
        self.call = Clock()
        self.n, self.arcs = graph.vertices, len(graph.outward.indices)
        self.outward = self.load(graph.outward)
        self.inward = self.load(graph.inward) if graph.directed else self.outward
        self.degrees = self.vector(lib.GrB_INT64, lib.GxB_FULL)[0]
        vertices = np.arange(self.n, dtype=np.uint64)
        degrees = np.diff(np.asarray(graph.outward.offsets))
        self.call(
            lib.GrB_Vector_build_INT64,
            self.degrees,
            ffi.from_buffer("uint64_t[]", vertices),
            ffi.from_buffer("int64_t[]", degrees),
            self.n,
            NULL,
        )

    def vector(self, element: Any, form: int) -> Any:
        handle = ffi.new("GrB_Vector *")
        self.call(lib.GrB_Vector_new, handle, element, self.n)
        self.set_form(handle[0], form)
        return handle

    def set_form(self, vector: Any, form: int) -> None:
        self.call(lib.GrB_Vector_set_INT32, vector, form, lib.GxB_SPARSITY_CONTROL)

    def load(self, rows: Rows) -> Any:
        """Return rows as a matrix with 32-bit indices and one shared value."""
        handle, true = ffi.new("GrB_Matrix *"), ffi.new("GrB_Scalar *")
        self.call(lib.GrB_Matrix_new, handle, lib.GrB_BOOL, self.n, self.n)
        self.call(lib.GrB_Scalar_new, true, lib.GrB_BOOL)
        self.call(lib.GrB_Scalar_setElement_BOOL, true[0], True)
        degrees = np.diff(np.asarray(rows.offsets))
        tails = np.repeat(np.arange(self.n, dtype=np.uint64), degrees)
        heads = np.asarray(rows.indices).astype(np.uint64)
        self.call(
            lib.GxB_Matrix_build_Scalar,
            handle[0],
            ffi.from_buffer("uint64_t[]", tails),
            ffi.from_buffer("uint64_t[]", heads),
            true[0],
            self.arcs,
        )
        self.call(lib.GrB_Matrix_wait, handle[0], lib.GrB_MATERIALIZE)
        return handle[0]

    def edges_from(self, frontier: Any, work: Any) -> int:
        total, call = ffi.new("int64_t *"), self.call
        everything = (lib.GrB_ALL, self.n, lib.GrB_DESC_RS)
        call(lib.GrB_Vector_assign, work, frontier, NULL, self.degrees, *everything)
        plus = lib.GrB_PLUS_MONOID_INT64
        call(lib.GrB_Vector_reduce_INT64, total, NULL, plus, work, NULL)
        return int(total[0])

    def search(self, source: int) -> Any:
        """Return a handle to the levels."""
        call, n, count = self.call, self.n, ffi.new("GrB_Index *")
        result = self.vector(lib.GrB_INT32, lib.GxB_BITMAP + lib.GxB_FULL)
        q = self.vector(lib.GrB_BOOL, lib.GxB_AUTO_SPARSITY)
        work = self.vector(lib.GrB_INT64, lib.GxB_AUTO_SPARSITY)
        levels, frontier = result[0], q[0]
        call(lib.GrB_Vector_setElement_INT32, levels, 0, source)
        call(lib.GrB_Vector_setElement_BOOL, frontier, True, source)
        masked = (frontier, levels, NULL, lib.GxB_ANY_PAIR_BOOL)
        everything = (lib.GrB_ALL, n, lib.GrB_DESC_S)
        size, last_size, reached, level, unexplored = 1, 0, 1, 0, self.arcs
        push, pulled, switching = True, False, True
        while size > 0 and reached < n:
            if not push:
                push = size < last_size and size <= n // SHRINKING_BETA
            elif not switching or unexplored < n:
                switching = False
            elif pulled:
                push = size <= max(last_size, n // GROWING_BETA)
            else:
                edges = self.edges_from(frontier, work[0])
                unexplored -= edges
                push = size <= last_size or edges <= unexplored // ALPHA
            self.set_form(frontier, lib.GxB_SPARSE if push else lib.GxB_BITMAP)
            if push:
                call(lib.GrB_vxm, *masked, frontier, self.outward, lib.GrB_DESC_RSC)
            else:
                call(lib.GrB_mxv, *masked, self.inward, frontier, lib.GrB_DESC_RSC)
            call(lib.GrB_Vector_nvals, count, frontier)
            size, last_size, level = count[0], size, level + 1
            reached, pulled = reached + size, pulled or not push
            call(
                lib.GrB_Vector_assign_INT32, levels, frontier, NULL, level, *everything
            )
        call(lib.GrB_Vector_wait, levels, lib.GrB_MATERIALIZE)
        call(lib.GrB_Vector_free, q)
        call(lib.GrB_Vector_free, work)
        return result

    def answer(self, request: Message) -> Message:
        """Warm up for Seconds, and write the levels from each of Vertices to Output."""
        threads = (request["Threads"], lib.GxB_GLOBAL_NTHREADS)
        self.call(lib.GrB_Global_set_INT32, lib.GrB_GLOBAL, *threads)
        sources, end = request["Vertices"], perf_counter() + request["Seconds"]
        self.levels(sources[-1])
        while perf_counter() < end:
            self.levels(sources[-1])
        times, results = zip(*map(self.levels, sources), strict=True)
        with open(request["Output"], "wb") as output:
            output.writelines(levels.data for levels in results)
        return {"Times": times}

    def levels(self, source: int) -> tuple[float, Any]:
        """Return the seconds that one search took, and its levels."""
        self.call.seconds = 0
        result = self.search(source)
        seconds = self.call.seconds
        indices, values = np.empty(self.n, np.uint64), np.empty(self.n, np.int32)
        count = ffi.new("GrB_Index *", self.n)
        self.call(
            lib.GrB_Vector_extractTuples_INT32,
            ffi.from_buffer("uint64_t[]", indices),
            ffi.from_buffer("int32_t[]", values),
            count,
            result[0],
        )
        self.call(lib.GrB_Vector_free, result)
        levels = np.full(self.n, -1, "<i4")
        levels[indices[: count[0]]] = values[: count[0]]
        return seconds, levels


if __name__ == "__main__":
    suitesparse_graphblas.initialize(blocking=False, memory_manager="c")
    serve(Searcher().answer)
