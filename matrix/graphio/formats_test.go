package graphio

import "testing"

const (
	coordinate = "%%MatrixMarket matrix coordinate "
	dense      = "%%MatrixMarket matrix array "
	pattern    = coordinate + "pattern general\n"
)

var matrixMarketCases = []readCase{
	{file: "g", text: pattern + "% note\n\n4 4 3\n1 2\n2 3\n\n% more\n1 2", graph: "1>2 2>3 4"},
	{file: "g.txt", text: "%%MATRIXMARKET Matrix Coordinate Real Symmetric\n3 3 2\n2 1 -1e-400\n3 3 .5\n", graph: "1-2 3-3"},
	{file: "g", text: "%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n1 2\n", graph: "1-2"},
	{file: "g", text: coordinate + "integer skew-symmetric\n3 3 2\n2 1 5\n3 1 -7\n", graph: "1-2 1-3"},
	{file: "g", text: coordinate + "complex hermitian\n3 3 2\n2 1 0 1\n3 2 0.0 2D3\n", graph: "1-2 2-3"},
	{file: "g", text: coordinate + "real general\n3 3 3\n 1\t2  NaN \n002 3 -inf\n3 1 1,5\n", graph: "1>2 2>3 3>1"},
	{file: "g", text: coordinate + "real general\n3 3 2\n1 2 0\n2 3 7\n", graph: "1>2 2>3", notice: "g:3: entries that store a zero are edges: 1"},
	{file: "g", text: coordinate + "real general\n3 3 3\n2 3 7\n1 2 0\n3 1 -0.0e5\n", options: Options{DropZeros: true}, graph: "1 2>3", notice: "g:4: left out the entries that store a zero: 2"},
	{file: "g", text: coordinate + "complex general\n2 2 2\n1 2 1 0\n2 1 0 0\n", options: Options{DropZeros: true}, graph: "1>2", notice: "left out"},
	{file: "g", text: pattern + "3 3 2\n1 2 9\n2 3 9\n", graph: "1>2 2>3", notice: "3 columns, and the banner implies 2"},
	{file: "g", text: pattern + "2 2 1\n1 2\n", options: Options{Undirected: true}, graph: "1-2"},
	{file: "g", text: pattern + "2 2 1\n1 2\n", options: Options{Header: HeaderPresent}, graph: "1>2", notice: "apply only to lists"},
	{file: "g", text: coordinate + "real symmetric\n% 3 3 2\n1 1 5\n3 2 1\n", graph: "1-1 2-3", notice: "g:2: the size line is missing"},
	{file: "g", text: pattern + "% 9 9 9\n2 2 1\n1 2\n", graph: "1>2"},
	{file: "g", text: coordinate + "pattern symmetric\n2 1\n", options: Options{Format: EdgeList}, graph: "1-2", notice: "as this banner says"},
	{file: "g", text: pattern + "0 0 0\n", graph: ""},
	{file: "g", text: "My matrix\n" + pattern + "2 2 1\n1 2\n", graph: "1>2", notice: `g:1: skipped "My matrix"`},
	{file: "g.mtx", text: "% bare\n3 3 1\n1 2 4\n", graph: "1>2 3", notice: "no %%MatrixMarket line"},
	{file: "g", text: dense + "real general\n2 2\n0\n0.0\n3\n0\n", graph: "1>2"},
	{file: "g", text: dense + "integer symmetric\n3 3\n1\n0\n1\n0\n0\n0\n", graph: "1-1 1-3 2"},
	{file: "g", text: dense + "integer skew-symmetric\n3 3\n0\n0\n4\n", graph: "1 2-3"},
	{file: "g", text: dense + "complex general\n2 2\n0 0\n0 1\n0 0\n0 0\n", graph: "2>1"},

	{file: "g", text: pattern + "4 4 3\n1 2\n2 3\n", err: "g:4: the file ends early: 3 entries declared, 2 found"},
	{file: "g", text: pattern + "4 4 2\n1 2\n2 3\n3 4\n4 1\n", err: "g:5: more entries than the 2 declared on line 2"},
	{file: "g", text: pattern + "4 4 3\n1 2\n2 3\n3 5\n", err: "g:5: vertex 5 is outside 1 to 4"},
	{file: "g", text: pattern + "4 4 2\n1 2\n0 3\n", err: "g:4: vertex 0 is outside"},
	{file: "g", text: pattern + "4 4 2\n1 2\n4294967297 3\n", err: "g:4: vertex 4294967297 is outside"},
	{file: "g", text: pattern + "4 4 2\n1 2\n1 18446744073709551617\n", err: `g:4: "18446744073709551617" is not a vertex number`},
	{file: "g", text: pattern + "4 4 2\n1 2\n2 3x\n", err: `g:4: "3x" is not a vertex number`},
	{file: "g", text: pattern + "4 4 2\n1 2\n2", err: "g:4: expected an entry of 2 columns"},
	{file: "g", text: coordinate + "real general\n4 4 2\n1 2 1\n2 3\n", err: "g:4: expected an entry of 3 columns"},
	{file: "g", text: coordinate + "real general\n4 4 2\n1 2 1\n2 3 1e\n", err: `g:4: "1e" is not a number`},
	{file: "g", text: pattern + "3 4 0\n", err: "g:2: the matrix is 3×4"},
	{file: "g", text: pattern + "3 3 -1\n", err: "g:2: expected the size line"},
	{file: "g", text: pattern, err: "ends before its size line"},
	{file: "g", text: coordinate + "real upper\n", err: `g:1: the symmetry "upper"`},
	{file: "g", text: coordinate + "text general\n", err: `g:1: the field "text"`},
	{file: "g", text: "%%MatrixMarket vector coordinate real general\n", err: "g:1: expected"},
	{file: "g", text: dense + "pattern general\n", err: "cannot be a pattern"},
	{file: "g", text: dense + "real general\n2 2\n1\n2\n3\n", err: "4 entries declared, 3 found"},
	{file: "g", text: dense + "real general\n1 1\n1\n2\n", err: "g:4: more entries"},
}

var dimacsCases = []readCase{
	{file: "g", text: "c road\nc\np sp 4 3\nc arcs\na 1 2 5\na 2 3 0\na\t1 2 -6", graph: "1>2 2>3 4"},
	{file: "g", text: "p edge 3 2\ne 1 2\nE 3 2\n", graph: "1-2 2-3"},
	{file: "g.gr", text: "p tw 3 2\n1 2\nc note\n2 3\n", graph: "1-2 2-3"},
	{file: "g", text: "p max 2 1\nn 1 s\nn 2 t\na 1 2 9\n", graph: "1>2"},
	{file: "g", text: "Rome\np sp 2 1\na 1 2\n", graph: "1>2", notice: `g:1: skipped "Rome"`},
	{file: "g", text: "c d\np q\na b\nd p\n", graph: "a>b c>d d>p p>q"},

	{file: "g", text: "p sp 3 2\na 1 2 5\n", err: "g:2: the file ends early: 2 arcs declared, 1 found"},
	{file: "g", text: "p sp 3 1\na 1 2 5\na 2 3 5\n", err: "g:3: more arcs than the 1"},
	{file: "g", text: "p sp 3 1\na 1 4 5\n", err: "g:2: vertex 4 is outside 1 to 3"},
	{file: "g", text: "p sp 3 1\nv 1 2 5\n", err: `g:2: expected "a from to"`},
	{file: "g", text: "p sp 3 1\na 1", err: `g:2: expected "a from to"`},
	{file: "g", text: "p cnf 3 1\n1 2 0\n", err: `g:1: the problem "cnf"`},
	{file: "g.gr", text: "a 1 2 5\n", err: `g.gr:1: expected "p sp vertices arcs"`},
	{file: "g.gr", text: "c only\n", err: "ends before"},
}

var metisCases = []readCase{
	{file: "g.graph", text: "% note\n4 2\n2\n1 4\n\n% more\n2\n\n\n", graph: "1-2 2-4 3"},
	{file: "g.graph", text: "3 2 001\n2 9\n1 9 3 0.5\n2 0.5\n", graph: "1-2 2-3"},
	{file: "g.graph", text: "3 1 10\n7 2\n0 1\n\n4\n", graph: "1-2 3"},
	{file: "g.graph", text: "2 1 011 2\n7 7 2 9\n8 8 1 9\n", graph: "1-2"},
	{file: "g.graph", text: "2 1 100\n7 2\n8 1\n", graph: "1-2"},
	{file: "g.graph", text: "2 1 111 2\n5 7 7 2 9\n5 8 8 1 9\n", graph: "1-2"},
	{file: "g.graph", text: "2 2\n1 2\n1\n", graph: "1-1 1-2"},
	{file: "g.graph", text: "4 1\n2\n1\n", graph: "1-2 3 4", notice: "ends 2 lines early"},
	{file: "g.graph", text: "Mesh\n2 1\n2\n1\n", graph: "1-2", notice: "as a title"},
	{file: "g.graph", text: "3 2\n2 3\n\n\n", options: Options{Undirected: true}, graph: "1-2 1-3"},
	{file: "g", text: "4 4\n2 4\n1 3\n2 4\n1 3\n", graph: "1-2 1-4 2-3 3-4", notice: "read as METIS"},
	{file: "g", text: "4 4\n2 4\n1 3\n", options: Options{Format: EdgeList}, graph: "1>3 2>4 4-4"},

	{file: "g", text: "5 4\n2\n1 3\n2 4\n", err: "g:4: the file ends early: 5 vertex lines declared, 3 found"},
	{file: "g.graph", text: "2 1\n\n2\n1\n", err: "g.graph:4: more than the 2 vertex lines"},
	{file: "g.graph", text: "3 2\n2 3\n\n\n", err: "listed once"},
	{file: "g.graph", text: "3 5\n2\n1\n\n", err: "g.graph:1: 5 edges declared, which make 10 neighbours, and 2 found"},
	{file: "g.graph", text: "3 1\n2\n3\n\n", err: "g.graph:2: vertex 1 lists 2, but not the reverse"},
	{file: "g.graph", text: "2 1\n2\n0\n", err: "g.graph:3: vertex 0 is outside"},
	{file: "g.graph", text: "2 1\n2\nx\n", err: `g.graph:3: "x" is not a vertex number`},
	{file: "g.graph", text: "2 1 1\n2 5\n1\n", err: "g.graph:3: 1 numbers"},
	{file: "g.graph", text: "2 1 7\n", err: "g.graph:1: expected the METIS header"},
}

var foreignCases = []readCase{
	{file: "g", text: "", err: "g: the file is empty"},
	{file: "g", text: "# nothing\n\n", err: "g: the file holds no edges"},
	{file: "g.mtx", text: "<!DOCTYPE html>\n<html lang=en>\n", err: "a web page"},
	{file: "g.mtx", text: "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 5\n", err: "Git LFS"},
	{file: "g", text: "<?xml version=\"1.0\"?>\n<svg width=\"1\">\n", err: "neither GraphML nor GEXF"},
	{file: "g", text: "<?xml version=\"1.0\"?>\n<graph label=\"x\">\n", err: "XGMML"},
	{file: "g", text: "nodedef>name VARCHAR\na\n", err: "GDF, which cannot be read; open it in Gephi"},
	{file: "g", text: "@prefix : <x> .\n:a :b :c .\n", err: "Turtle"},
	{file: "g", text: "LEDA.GRAPH\nstring\nint\n", err: "LEDA"},
	{file: "g", text: "1 First node\n2 Second node\n#\n1 2 Edge\n", err: "Trivial Graph Format"},
	{file: "g", text: "graph TD\n a --> b\n", err: "Mermaid"},
	{file: "g", text: "{0: [1, 2], 1: [0]}\n", err: "Python"},
	{file: "g", text: "[0, 1]\n[1, 2]\n", err: "Python"},
	{file: "g", text: "\x80\x04\x95\x10\x00\x00\x00\x00", err: "pickle"},
	{file: "g", text: "\x93NUMPY\x01\x00", err: "numpy.savetxt"},
	{file: "g", text: "PAR1\x15\x00\x00\x00", err: "add graphio/parquet's Extension to Options.Extensions"},
	{file: "g", text: "Title\n 4 1 1 2\nRUA                        3             3             5\n(16I5)\n", err: "Harwell-Boeing"},
	{file: "g", text: "<s> the\nthe </s>\n", graph: "<s>>the the></s>"},
	{file: "g", text: "graph theory {}\ntheory set {}\n", graph: "graph>theory theory>set"},
	{file: "g", text: "\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00", err: "binary data"},
	{file: "g", text: "1 2\n2 3\x00\n", err: "g:2: a zero byte"},
	{file: "g", text: "1 2\n", options: Options{Member: "x"}, err: "not a tar or zip archive"},
}

func TestMatrixMarket(t *testing.T) { checkAll(t, matrixMarketCases) }
func TestDIMACS(t *testing.T)       { checkAll(t, dimacsCases) }
func TestMETIS(t *testing.T)        { checkAll(t, metisCases) }
func TestOtherFiles(t *testing.T)   { checkAll(t, foreignCases) }
