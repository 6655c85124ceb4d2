package graphio

import (
	"slices"
	"strings"
	"testing"
)

const (
	skippedHeader = "skipped the header"
	firstTwo      = "edges run from column 1 to column 2, and the rest is ignored (choose with Options.SourceColumn"
)

func columnsAt(source, target string) Options {
	return Options{SourceColumn: source, TargetColumn: target}
}

var edgeListCases = []readCase{
	{file: "g", text: "10 20\n20 50\n", graph: "10>20 20>50"},
	{file: "g", text: "# Directed graph\n# FromNodeId\tToNodeId\n0\t1\n1 2\n\n// note\n2\t\t0 # back\n", graph: "0>1 1>2 2>0"},
	{file: "g", text: "# Undirected graph: amazon\n1 2\n", graph: "1-2", notice: "g:1: read as undirected"},
	{file: "g", text: "1 2\n", options: Options{Undirected: true}, graph: "1-2"},
	{file: "g", text: "1 2 0.5 1200\n2 3 0 1300\n", graph: "1>2 2>3", notice: firstTwo},
	{file: "g", text: "1 2 0\n2 3 1\n", options: Options{DropZeros: true}, graph: "1 2>3", notice: "left out the rows with a zero in column 3"},
	{file: "g", text: "1 2\n", options: Options{DropZeros: true}, graph: "1>2", notice: "no column holds weights"},
	{file: "g", text: "1 2 0,5\n2 3 1,5\n", graph: "1>2 2>3", notice: firstTwo},
	{file: "g", text: "7 8\n8 9 0.5\n9 7\n", graph: "7>8 8>9 9>7", notice: "g:2: 3 columns, and most rows have 2"},
	{file: "g", text: "a b {'w': 1, 'c': 2}\nb c {'w': 3, 'c': 4}\nc a {}\n", graph: "a>b b>c c>a"},
	{file: "g", text: "\"New York\" Boston\nBoston \"\"\"x\"\n", graph: `Boston>"x New York>Boston`},
	{file: "g", text: "18446744073709551615 4294967296\n4294967296 7\n7 12345678901\n", graph: "18446744073709551615>4294967296 4294967296>7 7>12345678901"},
	{file: "g", text: "1 2\n4000000000 1\n", graph: "1>2 4000000000>1"},
	{file: "g", text: "-1 5\n5 99999999999999999999\n", graph: "-1>5 5>99999999999999999999"},
	{file: "g", text: "1 2\n2 3\n3 x\n4 1\n", graph: "1>2 2>3 3>x 4>1", notice: `g:3: "x" is the first name that is not a plain number`},
	{file: "g", text: "007 1\n7 1\n", graph: "007>1 7>1", notice: `"7" and "007" are spelled differently`},
	{file: "g", text: "1.0e+00 2.0e+00\n", graph: "1>2", notice: "read by their value"},
	{file: "g", text: "1.0 2.0\n", graph: "1.0>2.0"},
	{file: "g", text: "1 2\n#2 3\n3 4\n", graph: "1>2 3>4", notice: `g:2: skipped "#2 3"`},
	{file: "g", text: "u v\nv w\n", graph: "u>v v>w"},
	{file: "g", text: "node1 node2\nnode3 node4\nnode4 node1\n", graph: "node1>node2 node3>node4 node4>node1"},
	{file: "g", text: "start end\nstart a\n", graph: "start>a start>end"},
	{file: "g", text: "u v\n1 2\n", graph: "1>2", notice: "g:1: " + skippedHeader},
	{file: "g", text: "# weight source target\n5 1 2\n6 2 3\n", graph: "1>2 2>3"},
	{file: "g", text: "Links from page to page, 2024\n\n1 2\n2 3\n", graph: "1>2 2>3", notice: `g:1: skipped "Links from`},
	{file: "g", text: "Table 1\n1 2\n2 3\n", graph: "1>2 2>3", notice: "g:1: skipped"},
	{file: "g", text: "My three friends\na b\nb c\n", graph: "a>b b>c", notice: "as a title"},
	{file: "g", text: "a knows b\nb knows c\n", options: columnsAt("1", "3"), graph: "a>b b>c"},
	{file: "g", text: "a knows b\nb knows c\n", graph: "a>b b>c", notice: "from column 1 to column 3"},
	{file: "g", text: "1:2\n2:3\n", options: Options{Separator: ":"}, graph: "1>2 2>3"},

	{file: "out.g", text: "% sym unweighted\n% 2 4 4\n1 2 \n2 3 \n", graph: "1-2 2-3 4"},
	{file: "out.g", text: "%asym positive\n1 2\t5 99\n2 3\t1 98\n", graph: "1>2 2>3"},
	{file: "out.g", text: "% bip unweighted\n% 3 2 5\n1 1\n1 5\n2 1\n", graph: "L1-R1 L1-R5 L2-R1", notice: "bipartite"},
	{file: "out.g", text: "% bip\n9000000000 1\n1 9000000000\n", graph: "L1-R9000000000 L9000000000-R1", notice: "bipartite"},
	{file: "out.g", text: "Friends\n% sym unweighted\n1 2\n2 3\n", graph: "1-2 2-3", notice: "as a title"},
	{file: "out.g", text: "% sym dynamic\n1 2 +1 5\n2 3 +1 6\n2 1 -1 7\n3 4 1 8\n3 4 -1 9\n3 4 1 9\n", graph: "1 2-3 3-4", notice: "2 rows with a negative weight each remove an edge"},
	{file: "out.g", text: "% asym dynamic\n1 2 1\n2 1 1\n2 1 -1\n", graph: "1>2", notice: "a dynamic network"},
	{file: "out.g", text: "% asym signed\n1 2 1\n2 3 -1\n", graph: "1>2 2>3"},
	{file: "out.g", text: "% sym\n1 2\n2 x\n", err: `out.g:3: "x" is not a vertex number`},

	{file: "g", text: "101 100\n" + rows("%d %d\n", 0, 100), graph: chain(0, 100), notice: "g:1: skipped a size line"},
	{file: "g", text: "102 102 100\n" + rows("%d %d\n", 1, 101), graph: chain(1, 101, "102"), notice: "g:1: skipped a size line"},
	{file: "g", text: "101 100\n" + rows("%d %d\n", 0, 100), options: Options{Header: HeaderAbsent}, graph: chain(0, 100, "101>100")},
	{file: "g", text: "100 99\n" + rows("%d %d\n", 0, 99), graph: chain(0, 99, "100>99"), notice: "could be a size line"},
	{file: "g", text: "50 100\n" + rows("%d %d\n", 0, 100), graph: chain(0, 100, "50>100")},
	{file: "g", text: "200 999\n" + rows("%d %d\n", 0, 100), graph: chain(0, 100, "200>999"), notice: "the file is cut off"},
	{file: "g", text: "4 2\n0 1\n1 2\n", options: Options{Header: HeaderPresent}, graph: "0>1 1>2 3"},

	{file: "g", text: "# Nodes: 3 Edges: 3\n1 2\n2 3\n", graph: "1>2 2>3", notice: "g:1: 3 edges declared, and only 2 found"},
	{file: "g", text: "# Nodes: 3 Edges: 3\n1 2\n2 3", err: "g:3: the file ends early: 3 edges declared on line 1, 2 found"},
	{file: "g", text: "# nothing\n", options: Options{Header: HeaderPresent}, err: "holds no edges"},
	{file: "g", text: "1 2\n2 3\n4", err: "g:3: expected 2 columns"},
	{file: "g", text: "0 1\n1 0 2 3 4 5\n2 1\n", err: "g:2: 6 columns"},
	{file: "g", text: "Rome Paris\nParis Oslo\nNew York Oslo\n", err: "g:3: 3 columns"},
}

var tableCases = []readCase{
	{file: "g.csv", text: "1,2\n2, 3\n,\n3 ,1,\n", graph: "1>2 2>3 3>1"},
	{file: "g.csv", text: "a,b\nb,c\n", graph: "a>b b>c"},
	{file: "g", text: "Ann Lee,Bob Ray\nBob Ray , Cy\n", graph: "Ann Lee>Bob Ray Bob Ray>Cy"},
	{file: "g", text: "Lee, Ann\tRay, Bob\nRay, Bob\tCy\n", graph: "Lee, Ann>Ray, Bob Ray, Bob>Cy"},
	{file: "g", text: "a|b\nb|c\n", graph: "a>b b>c"},
	{file: "g", text: "1;2;0,5\n2;3;1,5\n", graph: "1>2 2>3", notice: firstTwo},
	{file: "g", text: "a;b;0,5\nb;c;1,5\n", graph: "a>b b>c", notice: `separated by ";", though "," would also fit`},
	{file: "g", text: "sep=;\na,1;b\nb;c,2\n", graph: "a,1>b b>c,2"},
	{file: "g.csv", text: "weight,Target,Source\n1,b,a\n", graph: "a>b", notice: `edges run from "Source" to "Target"`},
	{file: "g.csv", text: ",src_id,dst_id\n0,5,6\n1,6,7\n", graph: "5>6 6>7", notice: skippedHeader},
	{file: "g.csv", text: "\"\",\"x\",\"y\"\n\"1\",5,6\n\"2\",6,7\n", graph: "5>6 6>7", notice: skippedHeader},
	{file: "g", text: "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", graph: "a>b b>c", notice: "row names"},
	{file: "g.csv", text: ":TYPE,:END_ID(P),:START_ID(P)\nKNOWS,2,1\n", graph: "1>2", notice: skippedHeader},
	{file: "g.csv", text: "score,protein1,protein2\n9,p53,mdm2\n", graph: "p53>mdm2", notice: skippedHeader},
	{file: "g.csv", text: "boss,report,years\nann,bob,3\n", graph: "ann>bob", notice: skippedHeader},
	{file: "g.csv", text: "boss,report\nann,bob\n", graph: "ann>bob boss>report", notice: "if it is a header, give Options.Header=yes"},
	{file: "g.csv", text: "boss,report\nann,bob\n", options: Options{Header: HeaderPresent}, graph: "ann>bob"},
	{file: "g.csv", text: "boss,report\nann,bob\n", options: columnsAt("Report", "boss"), graph: "bob>ann", notice: skippedHeader},
	{file: "g.csv", text: "source,target\na,b\n", options: Options{Header: HeaderAbsent}, graph: "a>b source>target"},
	{file: "g.csv", text: "#source,target\n1,2\n", graph: "1>2", notice: skippedHeader},
	{file: "g.csv", text: "Friends, May,,\n,,\nfrom,to,w\na,b,1\nb,c,\n", graph: "a>b b>c", notice: "g.csv:1: skipped \"Friends, May,,\" as a title"},
	{file: "g.tsv", text: "People\t\tValues\nboss\treport\tw\na\tb\t1\n", graph: "a>b", notice: "g.tsv:1: skipped"},
	{file: "g.csv", text: "from,to\n1,2\n\ufefffrom,to\n2,3\n", graph: "1>2 2>3", notice: "g.csv:3: skipped a repeat of the header"},
	{file: "g.csv", text: "source,target\n", graph: "", notice: skippedHeader},
	{file: "g.csv", text: "Source,Target,Type\n1,2,Directed\n2,3,undirected\n3,4,\n", graph: "1>2 2-3 3>4", notice: skippedHeader},
	{file: "g.csv", text: "\"a,\"\"b\"\"\",\" c \"\n\" c \",5\" disk\n", graph: ` c >5" disk a,"b"> c `},
	{file: "g.tsv", text: "\"Weird Al\" Y\tb\nb\tc\n", graph: `"Weird Al" Y>b b>c`},
	{file: "g.csv", text: "a,\"b\r\n# c\n\n1,2\"\nd,a\n", graph: "a>b\r\n# c\n\n1,2 d>a", notice: "g.csv:1: a quoted name runs on to line 4"},
	{file: "g.csv", text: "1,2,x\n2,3,\"note\n4,5,x\nend\"\n3,1,y\n", graph: "1>2 2>3 3>1", notice: firstTwo},
	{file: "g.csv", text: "#go,#c\n# note, here\n#c,#rust\n", graph: "#c>#rust #go>#c", notice: "and lines like it as edges"},
	{file: "g.csv", text: "1,2.0\n2,3.0\n", graph: "1>2 2>3", notice: "read by their value"},
	{file: "g.csv", text: "NA,2\n2,3\n3,4\n", graph: "2>3 3>4 NA>2", notice: "may mark a missing value"},
	{file: "g.csv", text: "#N/A,2\n2,3\n", graph: "2>3", notice: `g.csv:1: skipped "#N/A,2"`},
	{file: "g.csv", text: "1.23457E+11,2\n2,3\n", graph: "1.23457E+11>2 2>3", notice: "may have rounded"},
	{file: "g.csv", text: "Zoe\u0308,b\nb,ZOË\n", graph: "Zoe\u0308>b b>ZOË", notice: "spelled differently"},
	{file: "g.csv", text: "Zo\xeb,\x80\x81\n\x80\x81,Zoë\n", graph: "Zoë-€\u0081", notice: "g.csv:1: not UTF-8, so read as Windows-1252"},
	{file: "g.csv", text: "\x93\xfa,\x95\x5c\n", options: Options{Encoding: "shift_jis"}, graph: "日>表"},

	{file: "g.csv", text: "a,b\nb,\xff\n", options: Options{Encoding: "utf-8"}, err: "g.csv:2: bytes that the text's encoding does not allow"},
	{file: "g.csv", text: "\xff\xfea\x00,\x00b\x00\n\x00b\x00,\x00c", err: "g.csv:2: bytes that"},
	{file: "g.csv", text: "a,b\nb,\"c\nc,d\n", err: "g.csv:2: a quote is not closed"},
	{file: "g.csv", text: "a,b\nb,\"c\n" + strings.Repeat("c,d\n", 1000) + "\"\n", err: "g.csv:2: a quote is not closed"},
	{file: "g.csv", text: "from,to\na,\n", err: "g.csv:2: the source or the target is empty"},
	{file: "g.csv", text: "from,to\n1,2\n2,3,4\n", err: "g.csv:3: 3 columns"},
	{file: "g.csv", text: "id,boss,report\n1,ann,bob\n", err: "g.csv:1: cannot tell which columns"},
	{file: "g.csv", text: "0.5,ann,bob\n2,bob,cy\n", graph: "ann>bob bob>cy", notice: "from column 2 to column 3"},
	{file: "g.csv", text: "from,to\na,b\n", options: columnsAt("from", "too"), err: `g.csv:1: no header has the columns "from" and "too"`},
	{file: "g.csv", text: "from,to\na,b\n", options: columnsAt("from", "1"), err: "the same column"},
	{file: "g.csv", text: "a,b\n", options: columnsAt("1", "3"), err: "g.csv:1: expected 3 columns"},
}

func TestEdgeLists(t *testing.T) { checkAll(t, edgeListCases) }
func TestTables(t *testing.T)    { checkAll(t, tableCases) }

func TestNamesHaveAStableOrder(t *testing.T) {
	for text, want := range map[string][]string{
		"30 4\n4 100\n":           {"4", "30", "100"},
		"9000000000 4\n4 3\n":     {"3", "4", "9000000000"},
		"z a\na m\n":              {"z", "a", "m"},
		"30 4\n9000000000 4\n4 x": {"30", "4", "9000000000", "x"},
		"% bip\n2 1\n1 3\n":       {"L1", "L2", "R1", "R3"},
	} {
		g := must(Read(t.Context(), strings.NewReader(text), "g", Options{}))
		if got := allNames(g); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
		for i, name := range want {
			if at, ok := g.Names.Index(name); !ok || int(at) != i {
				t.Errorf("%q: Index(%q) = %d, %v", text, name, at, ok)
			}
		}
		for _, name := range []string{"", "0", "04", "1", "5", "L3", "R2", "L", "A"} {
			if _, ok := g.Names.Index(name); ok {
				t.Errorf("%q has the name %q", text, name)
			}
		}
	}
}
