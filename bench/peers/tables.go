package main

// A comparison is a ratio of two times in a task's rows. Above 1, boolblas is
// the faster, except where it is a cost.
type comparison struct {
	task, title string
	ratio       formula
	cost        bool
}

// only keeps a comparison to the rows that have a mark, which is a figure of 1.
func (c comparison) only(mark, where string) comparison {
	c.title, c.ratio = c.title+", "+where, quotient(c.ratio, get(mark))
	return c
}

var (
	fasterLibrary = quotient(least("networkit", "igraph"), get(ours))

	parentsVsGAP = comparison{task: "bfs", title: "BFS parents against GAP", ratio: over("gap", "parents")}
	levelsVsGAP  = comparison{task: "bfs", title: "BFS levels against GAP", ratio: over("gap", ours)}
	loadingVsGAP = comparison{task: "bfs", title: "Load and 16 searches for parents against GAP", ratio: over("gap", "loaded-and-all")}
	vsPlain      = comparison{task: "bfs", title: "Load and one search against a plain Go BFS", ratio: over("plain", "loaded-and-one")}
	vsToggle     = comparison{task: "bfs", title: "BFS levels against Toggle Tree", ratio: over("toggle", "beside-toggle")}
	vsGraphBLAS  = comparison{task: "bfs", title: "BFS levels against SuiteSparse:GraphBLAS", ratio: over("graphblas", ours)}
	vsGonum      = comparison{task: "bfs", title: "BFS levels against gonum", ratio: over("gonum", ours)}
	loopCost     = comparison{task: "bfs", title: "A user's loop's time over fused BFS's (lower is better)", ratio: over("loop", ours), cost: true}
	vsSingles    = comparison{task: "msbfs", title: "Multi-source BFS against 512 of our own BFS", ratio: over("singles", ours)}

	closenessVsLibraries = comparison{task: "closeness", title: "Closeness against the faster of NetworKit and igraph", ratio: fasterLibrary}
	vsTextbook           = comparison{task: "closeness", title: "Closeness against our own textbook MS-BFS", ratio: over("textbook", ours)}

	betweennessVsLibraries = comparison{task: "betweenness", title: "Betweenness against the faster of NetworKit and igraph", ratio: fasterLibrary}
	betweennessVsGAP       = comparison{task: "betweenness", title: "Betweenness against GAP, for each source", ratio: quotient(get("gap"), over(ours, "sources"))}
	scatteredVsGAP         = comparison{task: "betweenness", title: "Betweenness from 128 random sources against GAP", ratio: over("gap", "scattered")}

	componentsVsGAP  = comparison{task: "components", title: "Components against GAP", ratio: over("gap", ours)}
	strongVsIgraph   = comparison{task: "strong", title: "Strong components against igraph", ratio: over("igraph", ours)}
	coresVsNetworKit = comparison{task: "cores", title: "Core numbers against NetworKit", ratio: over("networkit", ours)}
	trianglesVsGAP   = comparison{task: "triangles", title: "Triangles against GAP", ratio: over("gap", ours)}
	diameterVsFDiam  = comparison{task: "diameter", title: "Diameter against F-Diam", ratio: over("fdiam", ours)}

	headlines = []comparison{
		parentsVsGAP, levelsVsGAP, loadingVsGAP, vsPlain, vsToggle, vsGraphBLAS, vsGonum, loopCost, vsSingles,
		closenessVsLibraries, vsTextbook.only("deep", "on roads and meshes"), vsTextbook.only("shallow", "on the rest"),
		betweennessVsLibraries, betweennessVsGAP, scatteredVsGAP,
		componentsVsGAP, strongVsIgraph, coresVsNetworKit, trianglesVsGAP, diameterVsFDiam,
	}
)

const milli, nano, mega = 1e-3, 1e-9, 1e6

func ms(title, key string) column      { return column{title + ", ms", in(milli, get(key)), ""} }
func seconds(title, key string) column { return column{title + ", s", get(key), ""} }
func times(title string, f formula) column {
	return column{title, f, "×"}
}

var reach = column{"reach", in(0.01, over("reached", "vertices")), "%"}

// bfsBytes counts a level for each vertex, and one edge into each reached one.
func bfsBytes(r row) (figure, bool) {
	return figure{Value: 4 * (r["vertices"].Value + r["reached"].Value)}, true
}

// traffic sets the bytes that must move against the time taken and the machine's bandwidth.
func traffic(bytes formula) column {
	return column{"of bandwidth", in(0.01, quotient(quotient(bytes, get(ours)), get("bandwidth"))), "%"}
}

// duel is the table of a task with one peer.
func duel(c comparison, title, peer string) table {
	return table{c.task, c.task, []column{ms("boolblas", ours), ms(title, peer), times("ratio", c.ratio)}}
}

// slowdown is a variant's time over that of the default backend.
func slowdown(title, task, variant string) column {
	return times(title, over(task+" "+variant, task+" "+ours))
}

var tables = []table{
	{"bfs", "bfs", []column{
		reach, ms("parents", "parents"), ms("levels", ours), ms("GAP", "gap"),
		times("GAP ÷ parents", parentsVsGAP.ratio), times("GAP ÷ levels", levelsVsGAP.ratio), times("Toggle Tree ÷ levels", vsToggle.ratio),
		times("GraphBLAS ÷ levels", vsGraphBLAS.ratio), times("gonum ÷ levels", vsGonum.ratio), times("loop ÷ levels", loopCost.ratio),
		traffic(bfsBytes),
	}},
	{"msbfs", "msbfs", []column{reach, ms("multi-source", ours), ms("one by one", "singles"), times("gain", vsSingles.ratio)}},
	{"closeness", "closeness", []column{
		reach, seconds("boolblas", ours), seconds("NetworKit", "networkit"), seconds("igraph", "igraph"), seconds("textbook", "textbook"),
		times("against the faster library", fasterLibrary), times("against textbook", vsTextbook.ratio),
		// For each pair with a path, a bit is read from a neighbour, and one is read and written at the vertex.
		traffic(in(8.0/3, get("pairs"))),
	}},
	{"top", "top", []column{
		seconds("top 10", "top"), seconds("NetworKit's TopCloseness", "networkit"),
		times("against all vertices", over(ours, "top")), times("against NetworKit", over("networkit", "top")),
	}},
	{"betweenness", "betweenness", []column{
		seconds("boolblas", ours), seconds("NetworKit", "networkit"), seconds("igraph", "igraph"), times("against the faster library", fasterLibrary),
		ms("GAP, for each source", "gap"), times("against GAP", betweennessVsGAP.ratio), times("from 128 sources, against GAP", scatteredVsGAP.ratio),
	}},
	{"variants", "variants", []column{
		slowdown("BFS with AVX2", "bfs", "avx2"), slowdown("in pure Go", "bfs", "purego"), slowdown("on one thread", "bfs", "one-thread"),
		slowdown("closeness with AVX2", "closeness", "avx2"), slowdown("in pure Go", "closeness", "purego"), slowdown("on one thread", "closeness", "one-thread"),
	}},
	{"scaling", "scaling", []column{
		{"prepared search, ns an arc", in(nano, over(ours, "arcs")), ""},
		seconds("whole command", "command"), {"command, ns an arc", in(nano, over("command", "arcs")), ""},
		{"peak, MB", in(mega, get("peak")), ""}, {"peak, bytes an arc", over("peak", "arcs"), ""},
	}},
	{"read", "read", []column{
		{"Matrix Market, MB", in(mega, get("bytes")), ""}, ms("boolblas", ours), ms("GAP", "gap"), ms("SciPy", "scipy"), ms(".bbm", "bbm"),
		times("against GAP", over("gap", ours)), times("against SciPy", over("scipy", ours)), times(".bbm against text", over(ours, "bbm")),
	}},
}

// details are printed, but the document has only their rows of the summary.
var details = []table{
	{"preparation", "bfs", []column{
		{"vertices", get("vertices"), ""}, {"arcs", get("arcs"), ""}, ms("preparation in advance", "prepare"),
		times("GAP ÷ Load and 16 searches", loadingVsGAP.ratio), times("plain Go ÷ Load and one search", vsPlain.ratio),
	}},
	duel(componentsVsGAP, "GAP", "gap"),
	duel(strongVsIgraph, "igraph", "igraph"),
	duel(coresVsNetworKit, "NetworKit", "networkit"),
	duel(trianglesVsGAP, "GAP", "gap"),
	duel(diameterVsFDiam, "F-Diam", "fdiam"),
}
