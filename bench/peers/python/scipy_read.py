"""Matrix Market to compressed rows by SciPy, whose reader uses all cores."""

from time import perf_counter

from scipy.io import mmread

from harness import Message, serve


def answer(request: Message) -> Message:
    """Read Input, and write its sorted rows to Output as 64-bit numbers."""
    start = perf_counter()
    rows = mmread(request["Input"], spmatrix=False).tocsr()
    seconds = perf_counter() - start
    rows.sort_indices()
    with open(request["Output"], "wb") as file:
        for part in rows.indptr, rows.indices:
            part.astype("<i8").tofile(file)
    return {"Seconds": seconds}


if __name__ == "__main__":
    serve(answer)
