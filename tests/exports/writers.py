"""The ways in which NetworkX, igraph, pandas, NumPy and SciPy write a graph."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

from graphs import Content, Sample, content


@dataclass(frozen=True)
class Export:
    """A file, and the graph that it means."""

    name: str
    write: Callable[[str], object]
    meaning: Content
    # Where the file is ambiguous, a notice with these words excuses another graph.
    cause: str | None = None


def as_json(convert: Callable[[], object], indent: int | None = None) -> Callable[[str], object]:
    """Return a writer of the JSON form of a value."""
    return lambda path: Path(path).write_text(json.dumps(convert(), indent=indent))


def from_networkx(s: Sample) -> Iterator[Export]:
    """Yield the files of NetworkX."""
    g, whole, listed = s.graph, s.whole(), s.listed()
    text = nx.relabel_nodes(g, str)
    yield Export("nx.graphml", partial(nx.write_graphml_xml, g), whole)
    yield Export("nx-lxml.graphml.gz", partial(nx.write_graphml_lxml, g), whole)
    yield Export("nx-flat.xml", partial(nx.write_graphml, g, prettyprint=False), whole)
    yield Export("nx-latin.graphml", partial(nx.write_graphml_xml, g, encoding="latin1"), whole)
    yield Export("nx.gexf", partial(nx.write_gexf, g), whole)
    yield Export("nx-1.1.gexf", partial(nx.write_gexf, g, version="1.1draft"), whole)
    yield Export("nx.gml", partial(nx.write_gml, text if s.names == "tuples" else g), whole)
    yield Export("nx.net", partial(nx.write_pajek, g), whole)
    yield Export("nx.dot", partial(nx.nx_pydot.write_dot, text), whole)
    yield Export("nx.json", as_json(lambda: nx.node_link_data(g, edges="edges")), whole)
    yield Export("nx-links.json", as_json(lambda: nx.node_link_data(g, edges="links"), 2), whole)
    yield Export("nx-adjacency.json", as_json(lambda: nx.adjacency_data(g)), whole)
    yield Export("nx.cyjs", as_json(lambda: nx.cytoscape_data(text)), whole)
    yield Export("nx.edgelist", partial(nx.write_edgelist, g), listed)
    yield Export("nx-bare.txt", partial(nx.write_edgelist, g, data=False), listed)
    yield Export("nx-comma.csv", partial(nx.write_edgelist, g, delimiter=","), listed)
    yield Export("nx-tab.tsv", partial(nx.write_edgelist, g, delimiter="\t", data=False), listed)
    yield Export("nx-weighted.txt", partial(nx.write_weighted_edgelist, g), listed)
    yield Export("nx.adjlist", partial(nx.write_adjlist, g), s.adjacent())
    yield Export("nx-adjlist.txt", partial(nx.write_adjlist, g, delimiter=";"), s.adjacent())
    yield Export("nx-multiline.txt", partial(nx.write_multiline_adjlist, g), s.adjacent())


def from_igraph(s: Sample) -> Iterator[Export]:
    """Yield the files of igraph."""
    g = igraph.Graph.from_networkx(nx.relabel_nodes(s.graph, str), vertex_attr_hashable="name")
    whole, numbered = s.whole(), s.numbered()
    yield Export("igraph.graphml", g.write_graphml, whole)
    yield Export("igraph.graphmlz", g.write_graphmlz, whole)
    yield Export("igraph.gml", g.write_gml, whole)
    yield Export("igraph.dot", g.write_dot, whole)
    labelled = g.copy()
    labelled.vs["id"] = g.vs["name"]
    yield Export("igraph.net", labelled.write_pajek, whole)
    yield Export("igraph.txt", g.write_edgelist, content(nx.DiGraph(g.get_edgelist())))
    yield Export("igraph-matrix.txt", g.write_adjacency, numbered)
    # igraph refuses spaces and accents in the rest.
    g.vs["name"] = ["_".join(ascii(name)[1:-1].split()) for name in g.vs["name"]]
    weights = "weight" if s.attributes else None
    pairs = [(g.vs[u]["name"], g.vs[v]["name"]) for u, v in g.get_edgelist()]
    yield Export("igraph.ncol", partial(g.write_ncol, weights=weights), content(nx.DiGraph(pairs)))
    undirected = nx.Graph(pairs)
    undirected.add_nodes_from(g.vs["name"])
    yield Export("igraph.lgl", partial(g.write_lgl, weights=weights), content(undirected))


def from_pandas(s: Sample) -> Iterator[Export]:
    """Yield the files of pandas."""
    g = nx.relabel_nodes(s.graph, str) if s.names == "tuples" else s.graph
    edges, listed = nx.to_pandas_edgelist(g), s.listed()
    edges = edges[["source", "target", *sorted(edges.columns[2:], reverse=True)]]
    yield Export("pd.csv", edges.to_csv, listed)
    yield Export("pd-no-index.csv", partial(edges.to_csv, index=False), listed)
    yield Export("pd-bare.csv", partial(edges.to_csv, index=False, header=False), listed, "header")
    yield Export("pd-no-header.csv", partial(edges.to_csv, header=False), listed, "counts the rows")
    yield Export("pd.tsv.gz", partial(edges.to_csv, sep="\t", index=False), listed)
    yield Export("pd-german.csv", partial(edges.to_csv, sep=";", decimal=","), listed)
    yield Export("pd-utf16.csv", partial(edges.to_csv, encoding="utf-16", quoting=1), listed)
    yield Export("pd-reversed.zip", edges[edges.columns[::-1]].to_csv, listed)
    yield Export("pd.json", partial(edges.to_json, orient="records"), listed)
    yield Export("pd.parquet", edges.to_parquet, listed)
    shuffled = edges.sample(frac=1, random_state=1)
    yield Export("pd-zstd.parquet", partial(shuffled.to_parquet, compression="zstd"), listed)
    yield Export("pd.xlsx", edges.to_excel, listed)
    yield Export(
        "pd-moved.xlsx", partial(edges.to_excel, index=False, startrow=2, startcol=1), listed
    )

    own = edges.rename(columns={"source": "author", "target": "reviewer"})
    yield Export("pd-own.csv", own.to_csv, listed)
    yield Export(
        "pd-own-no-index.csv", partial(own.to_csv, index=False), listed, "if it is a header"
    )
    yield Export("pd-own.parquet", own.to_parquet, listed)
    timed = own.copy()
    timed.insert(0, "when", pd.date_range("2024-01-01", periods=len(own), freq="7h"))
    yield Export("pd-timed.csv", partial(timed.to_csv, index=False), listed)
    yield Export("pd-timed.parquet", timed.to_parquet, listed)
    unnamed = pd.DataFrame(list(g.edges))
    yield Export("pd-unnamed.csv", unnamed.to_csv, listed)
    yield Export("pd-unnamed-no-index.csv", partial(unnamed.to_csv, index=False), listed, "pandas")

    matrix, whole = nx.to_pandas_adjacency(g), s.whole()
    yield Export("pd-matrix.csv", matrix.to_csv, whole)
    yield Export("pd-matrix.tsv", partial(matrix.to_csv, sep="\t", index=False), whole)
    yield Export("pd-matrix-rows.csv", partial(matrix.to_csv, header=False), whole)
    yield Export("pd-matrix.txt", partial(matrix.astype(bool).to_csv, sep=" "), whole)
    yield Export("pd-matrix.xlsx", matrix.to_excel, whole)
    yield Export("pd-matrix.parquet", matrix.rename(columns=str).to_parquet, whole)


def savetxt(array: Any, **options: Any) -> Callable[[str], object]:
    """Return a writer of an array as text."""
    return lambda path: np.savetxt(path, array, **options)


def from_numpy(s: Sample) -> Iterator[Export]:
    """Yield the files of NumPy."""
    matrix, numbered = nx.to_numpy_array(s.graph), s.numbered()
    yield Export("np-matrix.txt", savetxt(matrix), numbered)
    yield Export("np-matrix.csv", savetxt(matrix != 0, fmt="%d", delimiter=","), numbered)
    if s.names in ("counted", "ids"):
        edges = np.array(s.graph.edges)
        yield Export("np-edges.txt", savetxt(edges), s.listed())
        yield Export(
            "np-edges.csv", savetxt(edges, fmt="%d", delimiter=",", header="u,v"), s.listed()
        )
        yield Export("np-edge-index.txt", savetxt(edges.T, fmt="%d"), s.listed())


def from_scipy(s: Sample) -> Iterator[Export]:
    """Yield the files of SciPy."""
    matrix = nx.to_scipy_sparse_array(s.graph)
    for form in ("csr", "csc", "coo", "bsr", "dia"):
        save = partial(
            scipy.sparse.save_npz, matrix=matrix.asformat(form), compressed=form != "csc"
        )
        yield Export(f"scipy-{form}.npz", save, s.numbered())
    yield Export("scipy.mtx", partial(scipy.io.mmwrite, a=matrix), s.numbered(1))
    yield Export("scipy-dense.mtx", partial(scipy.io.mmwrite, a=matrix.toarray()), s.numbered(1))


def exports(s: Sample) -> Iterator[Export]:
    """Yield the files of all the tools."""
    for tool in (from_networkx, from_igraph, from_pandas, from_numpy, from_scipy):
        yield from tool(s)
