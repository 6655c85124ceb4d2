package graphio

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Each file in testdata/kinds stands for a kind that was once misread.
func TestFilesOfOtherTools(t *testing.T) {
	const lastTwo = "ann>bob bob>cy cy>dee"
	cases := []readCase{
		{file: "cytoscape.sif", graph: "GA-GB GB-GC GD-GE", notice: "read as SIF"},
		{file: "triples_header.csv", graph: lastTwo, notice: `from "head" to "tail"`},
		{file: "neo4j_named_ids.csv", graph: "p1>m1 p2>m1 p2>m2", notice: `to "movieId:END_ID(Movie)"`},
		{file: "arrows.txt", graph: "ann>bob bob>cy", notice: "from column 1 to column 3"},
		{file: "pandas_index_no_header.csv", graph: "ann>bob ann>dee bob>cy cy>dee", notice: "from column 2 to column 3"},
		{file: "pandas_unnamed0.csv", graph: lastTwo, notice: `from "author" to "reviewer"`},
		{file: "routes_no_header.dat", err: "give Options.SourceColumn=3 Options.TargetColumn=5, or"},
		{file: "routes_no_header.dat", options: columnsAt("3", "5"), graph: "AAA>BBB BBB>CCC CCC>AAA"},
		{file: "from_address.csv", graph: "a>b b>c c>d", notice: `from "from_address" to "to_address"`},
		{file: "osmnx_u_v_from_to.csv", err: "the header names two pairs"},
		{file: "pandas_default_columns.csv", graph: "0>1 5>6 6>7", notice: `"0,1" is read as an edge, though it may be the header`},
		{file: "empty_cell_weighted.tsv", err: ":3: column 1 is empty"},
		{file: "numpy_savetxt_matrix.txt", graph: "0-1 1-2 2-3 3-4 4-5", notice: "adjacency matrix"},
		{file: "ucinet_fullmatrix.dl", graph: "1-2 2-3 3-4"},
		{file: "r_melt_zeros.csv", graph: "a-a a-b a-c b-b b-c c-c", notice: "leave them out with Options.DropZeros"},
		{file: "r_melt_zeros.csv", options: Options{DropZeros: true}, graph: "a-b b-c", notice: "left out the rows"},
		{file: "edge_index_2xm.txt", err: "the edges seem to run along the rows"},
		{file: "nx_adjlist_regular.txt", graph: "0>1 1>2 2>3 3>4 4>0", notice: "Options.Format=adjlist"},
		{file: "nx_adjlist_regular.txt", options: Options{Format: AdjacencyList}, graph: "0>1 0>2 1>2 1>3 2>3 2>4 3>0 3>4 4>0 4>1"},
		{file: "igraph_weighted.lgl", graph: "ann-bob ann-cy bob-dee"},
		{file: "nx_tuple_nodes.edgelist", graph: "(0, 0)>(0, 1) (0, 0)>(1, 0) (0, 1)>(1, 1) (1, 0)>(1, 1)"},
		{file: "nx_names_with_spaces.edgelist", err: "seem to hold spaces"},
		{file: "nx_line_break_in_data.edgelist", err: ":1: the attributes"},
		{file: "gephi_french.csv", graph: "p-q q-r", notice: skippedHeader},
		{file: "numpy_savetxt_edges.txt", graph: "0>1 1>2 2>3", notice: "read by their value"},
		{file: "r_sci_id.csv", graph: "100000>100001 99999>100000", notice: "read by their value"},
		{file: "netrepo_commented_size.mtx", graph: "1-2 2-3", notice: "the size line is missing"},
		{file: "metis_gap_style.graph", err: ":1: fmt 100 says"},
	}
	for _, c := range cases {
		g, err := ReadFile(t.Context(), "testdata/kinds/"+c.file, c.options)
		c.compare(t, g, err)
	}
	for _, entry := range must(os.ReadDir("testdata/kinds")) {
		if !slices.ContainsFunc(cases, func(c readCase) bool { return c.file == entry.Name() }) {
			t.Errorf("%s is not tested", entry.Name())
		}
	}
}

const cannotTell = "cannot tell which columns"

var columnCases = []readCase{
	// The header's words.
	{file: "g.csv", text: "ts,src_ip,src_port,dst_ip,dst_port\n1,a,80,b,81\n2,b,80,c,81\n", graph: "a>b b>c", notice: `from "src_ip" to "dst_ip"`},
	{file: "g.csv", text: "step,amount,nameOrig,nameDest\n1,9,a,b\n1,8,b,c\n", graph: "a>b b>c", notice: `from "nameOrig"`},
	{file: "g.csv", text: "trip,start_time,end_time,start_station,end_station\nx,9:00,9:30,a,b\ny,9:10,9:50,b,c\n", graph: "a>b b>c", notice: `from "start_station"`},
	{file: "g.csv", text: "study,source_gene,target_protein\nx,a,P\nx,b,P\n", graph: "a>P b>P", notice: `from "source_gene"`},
	{file: "g.csv", text: "source_id,source_name,target_name,target_id\n1,a,b,2\n", graph: "1>2", notice: `to "target_id"`},
	{file: "g.csv", text: "boss,report,from,to\na,b,2001,2004\nb,c,2003,2009\n", graph: "a>b b>c", notice: `from "boss" to "report"`},
	{file: "g.csv", text: "boss,report,from,to\na,b,2001-01-05,2004-02-01\n", graph: "a>b", notice: `from "boss" to "report"`},
	{file: "g.csv", text: "start,end,caller,callee\n1,5,a,b\n", graph: "a>b", notice: `from "caller"`},
	{file: "g.csv", text: "buyer,seller,from_city,to_city\na,b,X,Y\nb,c,Y,Z\n", graph: "a>b b>c", notice: `from "buyer"`},
	{file: "g.csv", text: "user,item,source_type,target_type\na,X,u,i\nb,Y,u,i\n", graph: "a>X b>Y", notice: `from "user"`},
	{file: "g.csv", text: "tail,head,length\n1,2,9\n", graph: "1>2", notice: `from "tail"`},
	{file: "g.csv", text: "drug,relation,disease\na,treats,X\nb,causes,X\n", graph: "a>X b>X", notice: `from "drug" to "disease"`},
	{file: "g.csv", text: "V1,V2,V3\na,knows,b\nb,knows,c\n", graph: "a>b b>c", notice: `from "V1" to "V3"`},
	{file: "g.csv", text: "id,boss,report\n1,a,b\n2,b,c\n", graph: "a>b b>c", notice: `from "boss"`},
	{file: "g.csv", text: "when,who,to whom\n2024-01-05,a,b\n2024-01-06,b,c\n", graph: "a>b b>c", notice: `from "who"`},
	{file: "g.csv", text: "0,1\na,b\nb,c\n", graph: "a>b b>c", notice: skippedHeader},
	{file: "g.csv", text: "0,1\n1,2\n2,0\n", graph: "0>1 1>2 2>0"},
	{file: "g.txt", text: "0 1\n5 6\n", graph: "0>1 5>6"},
	{file: "g.csv", text: "Source,Target,Type\na,b,Suuntaamaton\n", graph: "a>b", notice: `the Type "Suuntaamaton" is not known`},
	{file: "g.csv", text: "from,to,directed\na,b,False\nb,c,True\n", graph: "a-b b>c", notice: skippedHeader},
	{file: "g.csv", text: "x,from_city,to_city,from_land,to_land\n1,a,b,P,P\n2,b,c,P,Q\n", err: "the header names two pairs"},
	{file: "g.csv", text: "boss,report,start,end\na,b,1,4\nb,c,3,9\n", err: "could be a period"},
	{file: "g.csv", text: "id,name,city\n1,a,X\n2,b,Y\n", err: cannotTell},

	// The values.
	{file: "g", text: "<a> <p> <b> .\n<b> <q> <c> .\n", graph: "<a>><b> <b>><c>", notice: "from column 1 to column 3"},
	{file: "g", text: "1\tknows\t2\n2\tknows\t3\n", graph: "1>2 2>3", notice: "from column 1 to column 3"},
	{file: "g", text: "e7,a,b\ne3,b,c\n", graph: "a>b b>c", notice: "from column 2 to column 3"},
	{file: "g", text: "0,5,6\n1,6,7\n2,7,8\n", graph: "5>6 6>7 7>8", notice: "from column 2 to column 3"},
	{file: "g", text: "1385982020 4 6\n1385982020 6 7\n1385982040 7 4\n1385982060 4 7\n", graph: "4-7 4>6 6>7", notice: "from column 2 to column 3"},
	{file: "g", text: "2024-01-05 10:00,a,b\n2024-01-06 11:00,b,c\n", graph: "a>b b>c", notice: "from column 2 to column 3"},
	{file: "g", text: "2020,1,2\n2020,2,3\n2021,3,1\n2021,3,4\n", graph: "2020>1 2020>2 2021>3", notice: "the right choice may be Options.SourceColumn=2 Options.TargetColumn=3"},
	{file: "g", text: "a <- b\nb -- c\nc -> d\n", graph: "b-c b>a c>d", notice: "from column 1 to column 3"},
	{file: "g", text: "1 2 5\n2 3 7\n3 1 2\n", graph: "1>2 2>3 3>1", notice: firstTwo},
	{file: "g", text: "1 2 3\n2 3 4\n3 4 5\n", graph: "1>2 2>3 3>4", notice: firstTwo},
	{file: "g", text: "1 2 1 5 6\n1 3 1 7 9\n", graph: "1>2 1>3", notice: firstTwo},
	{file: "g", text: "#a,b,1\n", graph: "#a>b", notice: "as edges"},
	{file: "g", text: "a b red\nb c red\n", graph: "a>b b>c", notice: firstTwo},
	{file: "g", text: "a,X,5\nb,X,3\na,Y,1\n", graph: "a>X a>Y b>X", notice: firstTwo},
	{file: "g", text: "a,b,M,F\nb,c,F,M\n", graph: "a>b b>c", notice: firstTwo},
	{file: "g", text: "(0, 0),(0, 1),{'w': 1, 'c': 2}\n(0, 1),('a', 1),{}\n", graph: "(0, 0)>(0, 1) (0, 1)>('a', 1)"},
	{file: "g", text: "(0, 0) (0, 1) {'w': 1, 'c': 2}\n(0, 1) (1, 1) {'w': 1, 'c': 2}\n", graph: "(0, 0)>(0, 1) (0, 1)>(1, 1)"},
	{file: "g", text: "\"Lee, Ann\" \"Ray, Bob\"\n\"Ray, Bob\" \"Cy\"\n", graph: "Lee, Ann>Ray, Bob Ray, Bob>Cy"},
	{file: "g", text: "at,x,y\n5 Jan 2024,a,b\n\"March 6, 2024\",b,c\n", graph: "a>b b>c", notice: `from "x" to "y"`},
	{file: "g", text: "a,b,c\nb,c,d\nc,d,a\nd,a,b\n", graph: "a>b b>c c>d d>a", notice: "Options.Format=adjlist"},
	{file: "g", text: "a likes X\nb likes Y\nc hates Z\n", err: "the second could be a relation"},
	{file: "g", text: "e 1 2\ne 2 3\ne 3 1\ne 3 4\n", err: "could be a tag"},
	{file: "g", text: "0,a,X\n1,b,Y\n", err: "the first counts the rows"},
	{file: "g", text: "Ann Ash Bob Birch\nBob Birch Cy Cedar\n", err: "seem to hold spaces"},
	{file: "g", text: "Stop 1 Stop 2\nStop 2 Stop 3\n", err: "seem to hold spaces"},
	{file: "g", text: "Ann Ash -> Bob\nBob Birch -> Cy\n", err: "seem to hold spaces"},

	{file: "g", text: "employee_id,name,manager_id\n1,a,1\n2,b,1\n3,c,2\n", err: "another pair holds ids from one set"},
	{file: "g", text: "1200000001,1200000002,5\n1200000002,7,5\n", graph: "1200000001>1200000002 1200000002>7", notice: firstTwo},
	{file: "g", text: ",,0\na,a,0\na,b,1\nb,a,0\n", options: Options{DropZeros: true}, graph: "a>b", notice: "left out"},
	{file: "g", text: "index,variable,value\n0,0,0\n1,0,1\n", options: Options{DropZeros: true}, graph: "1>0", notice: "left out"},
	{file: "g", text: "Unnamed: 0,0,1\n0,5,6\n1,6,7\n", graph: "5>6 6>7", notice: skippedHeader},
	{file: "g", text: "  source target\n0      a      b\n1      b      c\n", graph: "a>b b>c", notice: "row names"},

	// Layouts that are not lists.
	{file: "g", text: "1: 2 3\n2: 3 1\n", err: "Options.Format=adjlist"},
	{file: "g", text: "a -> b, c\nb -> c, d\n", err: "Options.Format=adjlist"},
	{file: "g", text: "1 -- 2;\n2 -- 3;\n", err: "DOT without its first line"},
	{file: "g", text: "NODES 2\n1 5\n2 7\nEDGES 1\n1 2\n2 1\n", err: "a file in sections"},
	{file: "g", text: "0,1,2,3,4,5\n0,1,2,3,4,5\n1,2,3,4,5,6\n", err: "along the rows"},
	{file: "g", text: "1 2 {'a': {'b': 1}, 'n': 'x\n3 4'}\n", err: "run on to the next line"},
	{file: "g", text: "f(1,a\n", graph: "f(1>a", notice: "a part of one"},

	// An empty cell shifts nothing.
	{file: "g", text: "1\t2\t7\n2\t\t7\n3\t4\t7\n", err: "g:2: column 2 is empty"},
	{file: "g", text: "1 2 7\n2 3 7\n3  7\n", err: "g:3: column 2 is empty"},
	{file: "g", text: rows("%d\t%d\t7\n", 1, 200) + "\t4\t7\n", err: "g:200: column 1 is empty"},
	{file: "g", text: "1\t2\t\t7\n2\t3\t5\t7\n", graph: "1>2 2>3", notice: firstTwo},
}

func TestChoiceOfColumns(t *testing.T) { checkAll(t, columnCases) }

// Weighted lists of every usual shape stay lists of their first two columns.
// The same edges after an index or a time are never read so without a word.
func TestEvidenceOnRandomLists(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	shapes := map[string]func(k, n int) (int, int){
		"random":    func(_, n int) (int, int) { u := r.IntN(n); return u, (u + 1 + r.IntN(n-1)) % n },
		"sorted":    func(k, n int) (int, int) { return k / 3, (k/3 + 1 + r.IntN(n-1)) % n },
		"path":      func(k, _ int) (int, int) { return k, k + 1 },
		"star":      func(k, _ int) (int, int) { return 0, k + 1 },
		"in-star":   func(k, _ int) (int, int) { return k + 1, 0 },
		"tree":      func(k, _ int) (int, int) { return r.IntN(k + 1), k + 1 },
		"in-tree":   func(k, _ int) (int, int) { return k + 1, r.IntN(k + 1) },
		"ratings":   func(_, n int) (int, int) { return 1 + r.IntN(n), 1 + r.IntN(n/2) },
		"bipartite": func(_, n int) (int, int) { return 1000 + r.IntN(n), 1 + r.IntN(n) },
	}
	weights := []func() string{
		func() string { return "1" },
		func() string { return fmt.Sprint(1 + r.IntN(5)) },
		func() string { return fmt.Sprint(1 + r.IntN(100)) },
		func() string { return fmt.Sprintf("%.2f", r.Float64()) },
		func() string { return fmt.Sprint(1+r.IntN(5), 1_500_000_000+r.IntN(1e6)) },
	}
	sizes := []int{4, 6, 10, 20, 50, 300}
	if testing.Short() {
		sizes = sizes[:3]
	}
	var lists, refused int
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		for _, n := range sizes {
			for _, weight := range weights {
				var pairs, weighted, indexed strings.Builder
				for k := range 3 * n {
					u, v := shapes[name](k, n)
					fmt.Fprintln(&pairs, u, v)
					fmt.Fprintln(&weighted, u, v, weight())
					fmt.Fprintln(&indexed, k, u, v)
				}
				want := describe(must(Read(t.Context(), stream(pairs.String()), "g.el", Options{Header: HeaderAbsent})))
				lists++
				if g, err := Read(t.Context(), stream(weighted.String()), "g.el", Options{}); err != nil {
					refused++
					t.Logf("%s: %q", name, err)
				} else if describe(g) != want {
					t.Errorf("%s of %d with weights: %q from %.100q", name, n, g.Notices, &weighted)
				}
				g, err := Read(t.Context(), stream(indexed.String()), "g.el", Options{})
				if err == nil && describe(g) != want && !strings.Contains(g.Notices[0], "counts the rows") {
					t.Errorf("%s of %d with an index: %q from %.100q", name, n, g.Notices, &indexed)
				}
			}
		}
	}
	if refused > 0 {
		t.Errorf("%d of %d weighted lists were refused", refused, lists)
	}
}

var denseCases = []readCase{
	{file: "g", text: "0 1 0\n1 0 1\n0 1 0\n", graph: "0-1 1-2", notice: "vertices 0 to 2"},
	{file: "g", text: "0;2,5;0;0\n0;0;0;0\n0;0;0;0\n7;0;0;0\n", graph: "0>1 2 3>0", notice: "vertices 0 to 3"},
	{file: "g", text: "0\t1\t0\t\n0\t0\t1\t\n0\t0\t0\t\n", graph: "0>1 1>2", notice: "vertices 0 to 2"},
	{file: "g", text: "My matrix\n0,1,0\n0,0,1\n1,0,0\n", graph: "0>1 1>2 2>0", notice: "as a title"},
	{file: "g", text: "0,1,2\n0,1,0\n0,0,1\n1,0,0\n", graph: "0>1 1>2 2>0", notice: "with labels"},
	{file: "g", text: ",a,b,c\nb,1,0,1\na,0,1,0\nc,0,1,0\n", graph: "a-b b-c", notice: "with labels"},
	{file: "g", text: "who|a|b\na|0|3\nb|0|0\n", graph: "a>b", notice: "with labels"},
	{file: "g", text: ",a,b,c\na,,1,\nb,,,NA\nc,,,\n", graph: "a>b c", notice: `"NA" and the like are read as no edge`},
	{file: "g", text: "\"a\" \"b\" \"c\"\n\"a\" FALSE TRUE FALSE\n\"b\" FALSE FALSE TRUE\n\"c\" FALSE FALSE FALSE\n", graph: "a>b b>c", notice: "with labels"},
	{file: "g", text: ",A.a,X7,c\nA a,0,1,0\n7,0,0,1\nc,0,0,0\n", graph: "7>c A a>7", notice: "with labels"},
	{file: "g", text: ",a,b,c\n0,0,1,0\n1,0,0,1\n2,0,0,0\n", graph: "a>b b>c", notice: "with labels"},
	{file: "g", text: "a,b,c\n0,1,0\n0,0,1\n0,0,0\n", graph: "a>b b>c", notice: "with labels"},
	{file: "g", text: "a 0 1 0\nb 0 0 1\nc 0 0 0\n", graph: "a>b b>c", notice: "with labels"},
	{file: "g", text: "30 0 1 0\n20 0 0 1\n10 0 0 0\n", graph: "20>10 30>20", notice: "with labels"},
	{file: "g", text: "3\n0 1 0\n0 0 1\n0 0 0\n", graph: "0>1 1>2", notice: "as a title"},
	{file: "g", text: ",V1,V2,V3\n1,0,1,0\n2,0,0,1\n3,0,0,0\n", graph: "1>2 2>3", notice: "with labels"},
	{file: "g", text: "0 1\n0 0\n", options: Options{Format: AdjacencyMatrix}, graph: "0>1"},
	{file: "g", text: ",X,Y\na,1,0\nb,1,1\nc,0,0\n", options: Options{Format: AdjacencyMatrix}, graph: "a>X b>X b>Y c"},
	{file: "g", text: "from,to,w\n0,1,1\n1,0,1\n1,1,0\n", graph: "0-1 1-1", notice: skippedHeader},

	{file: "g", text: ",X,Y,Z\na,1,0,0\nb,1,1,0\nc,0,0,1\n", err: "different labels"},
	{file: "g", text: "0 1 0 0 1\n1 0 1 0 0\n0 1 0 1 0\n", err: "not square, or is cut off"},
	{file: "g", text: ",a,b,c\na,0,1,0\nb,1,0,1\n", err: "2 rows in a matrix of 3 columns"},
	{file: "g", text: ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nTotal,1,2,1\n", err: `g:5: the row "Total" has no column`},
	{file: "g", text: "a,b,c,name\n0,1,0,a\n1,0,1,b\n0,1,0,c\n", err: "labels are not in the first column"},
	{file: "g", text: "c,b,a,\n0,2,0,a\n1,0,0,b\n0,0,1,c\n", err: "labels are not in the first column"},
	{file: "g", text: "0,l,0,0\n0,0,1,0\n0,0,0,1\n1,0,0,0\n", err: `g:1: "l" is not a number`},
	{file: "g", text: "0 1 5\n1 0 5\n2 1 0\n", err: "could be an adjacency matrix or a list"},
	{file: "g", text: ",a,a\na,0,1\na,1,0\n", options: Options{Format: AdjacencyMatrix}, err: `the label "a" twice`},
}

func TestAdjacencyMatrices(t *testing.T) { checkAll(t, denseCases) }

// The sample holds only the first rows of a large matrix.
func TestLargeMatrices(t *testing.T) {
	const n = 500
	for _, labels := range [][2]bool{{false, false}, {true, false}, {false, true}, {true, true}} {
		var text strings.Builder
		for i := -1; i < n; i++ {
			cells := make([]string, n+1)
			for j := range n {
				cells[j+1] = "0.0"
				if i < 0 {
					cells[j+1] = strconv.Itoa(j)
				} else if j == i+1 {
					cells[j+1] = "2.0"
				}
			}
			if i >= 0 {
				cells[0] = strconv.Itoa(i)
			}
			if !labels[1] {
				cells = cells[1:]
			}
			if i >= 0 || labels[0] {
				text.WriteString(strings.Join(cells, ",") + "\n")
			}
		}
		readCase{file: fmt.Sprint(labels), text: text.String(), graph: chain(0, n-1), notice: "adjacency matrix"}.check(t)
	}
	wide := strings.Repeat("12345 ", 60_000) + "\n"
	readCase{file: "g", text: wide + wide, err: "along the rows"}.check(t)
}

var adjacencyCases = []readCase{
	{file: "g.adjlist", text: "# note\n1 2 3\n2 3\n\n4\n", graph: "1>2 1>3 2>3 4"},
	{file: "g.adjlist", text: "1: 2, 3\n2: 3\n3:\n", graph: "1>2 1>3 2>3"},
	{file: "g.adjlist", text: "a -> b c\n(0, 1) a\n", graph: "(0, 1)>a a>b a>c"},
	{file: "g", text: "#x.py\n# GMT today\n# \nA a;B b\nB b\n", graph: "A a>B b", notice: "as an adjacency list"},
	{file: "g", text: "#x.py\n# GMT today\n# \na 2\nb {'w': 1, 'c': 2}\nc {}\nb 0\nc 0\n", graph: "a>b a>c", notice: "as an adjacency list"},
	{file: "g", text: "#x.py\n# GMT today\n# \nA a B b\nB b\n", err: "has no line of its own"},
	{file: "g.adjlist", text: "a 2\nb {}\n", err: "1 neighbours of \"a\" are missing"},
	{file: "g", text: "0 1 2 3 4 5\n1 2\n2 3\n3\n", err: "Options.Format=adjlist"},

	{file: "g.sif", text: "a binds b c\nd\n", graph: "a-b a-c d", notice: "read as SIF"},
	{file: "g", text: "A a\tpp\tB b\nC\n", graph: "A a-B b C", notice: "read as SIF"},
	{file: "g.sif", text: "a pd b\n", options: columnsAt("1", "3"), graph: "a>b"},
	{file: "g.sif", text: "a b\n", err: `g.sif:1: expected "source relation target"`},

	{file: "g", text: "# 0\n1\n2\n# 3\n", graph: "0-1 0-2 3", notice: "read as LGL"},
	{file: "g", text: "# a\nb 2\n# b\nc 2\n", graph: "a-b b-c", notice: "read as LGL"},
	{file: "g", text: "# 0\n1 5\n# 1\n2 5\n", graph: "1>5 2>5", notice: "Options.Format=lgl"},
	{file: "g.lgl", text: "b\n", err: `g.lgl:1: expected "# vertex"`},
}

func TestAdjacencyLists(t *testing.T) { checkAll(t, adjacencyCases) }
