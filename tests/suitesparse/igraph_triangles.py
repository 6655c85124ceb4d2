"""Print igraph's triangle count for the edge list on standard input."""

import sys

import igraph  # type: ignore[import-not-found, import-untyped, unused-ignore]


def main() -> None:
    """Count through the clustering coefficients, which builds no list of triangles."""
    graph = igraph.Graph.Read_Edgelist(sys.stdin, directed=False).simplify()
    shares = graph.transitivity_local_undirected(mode="zero")
    corners = sum(
        round(share * degree * (degree - 1) / 2)
        for share, degree in zip(shares, graph.degree(), strict=True)
    )
    print(corners // 3)


if __name__ == "__main__":
    main()
