package main

// A comparison is a ratio of two times in a task's rows. Above 1, boolblas is
// the faster, except where it is a cost.
type comparison struct {
	task, title string
	ratio       formula
	cost        bool
}

var (
	vsGAP        = comparison{task: "bfs", title: "BFS levels against GAP", ratio: over("gap", ours)}
	parentsVsGAP = comparison{task: "bfs", title: "BFS parents against GAP", ratio: over("gap", "parents")}
	vsGraphBLAS  = comparison{task: "bfs", title: "BFS levels against SuiteSparse:GraphBLAS", ratio: over("graphblas", ours)}
	vsGonum      = comparison{task: "bfs", title: "BFS levels against gonum", ratio: over("gonum", ours)}
	avx2VsGAP    = comparison{task: "bfs", title: "BFS levels with AVX2 against GAP", ratio: over("gap", "avx2")}
	pureVsGAP    = comparison{task: "bfs", title: "BFS levels in pure Go against GAP", ratio: over("gap", "purego")}
	loopCost     = comparison{task: "bfs", title: "Hand-written loop's time over fused BFS's (lower is better)", ratio: over("loop", ours), cost: true}
	vsSingles    = comparison{task: "msbfs", title: "Multi-source BFS against 512 of our own BFS", ratio: over("singles", ours)}
	vsLibraries  = comparison{task: "closeness", title: "Closeness against the faster of NetworKit and igraph", ratio: quotient(least("networkit", "igraph"), get(ours))}
	vsTextbook   = comparison{task: "closeness", title: "Closeness against textbook MS-BFS", ratio: over("textbook", ours)}
	avx2VsBook   = comparison{task: "closeness", title: "Closeness with AVX2 against textbook MS-BFS", ratio: over("textbook", "avx2")}
	pureVsBook   = comparison{task: "closeness", title: "Closeness in pure Go against textbook MS-BFS", ratio: over("textbook", "purego")}
	vsOneThread  = comparison{task: "closeness", title: "Closeness on all threads against one", ratio: over("one-thread", ours)}

	headlines = []comparison{
		vsGAP, parentsVsGAP, vsGraphBLAS, vsGonum, avx2VsGAP, pureVsGAP, loopCost, vsSingles,
		{task: "msbfs", title: "The same, on the scale-free graphs", ratio: quotient(vsSingles.ratio, get("scale-free"))},
		vsLibraries, vsTextbook, avx2VsBook, pureVsBook, vsOneThread,
	}
)

const milli, nano, mega, giga = 1e-3, 1e-9, 1e6, 1e9

func ms(title, key string) column      { return column{title + ", ms", in(milli, get(key)), ""} }
func seconds(title, key string) column { return column{title + ", s", get(key), ""} }
func times(title string, f formula) column {
	return column{title, f, "×"}
}

var reach = column{"reach", in(0.01, over("reached", "vertices")), "%"}

// repaid is the number of searches after which preparation has paid for itself.
func repaid(r row) (figure, bool) {
	saved := r["gap"].Value - r[ours].Value
	return figure{Value: r["prepare"].Value / saved}, saved > 0
}

// bfsBytes counts a level for each vertex, and one edge into each reached one.
func bfsBytes(r row) (figure, bool) {
	return figure{Value: 4 * (r["vertices"].Value + r["reached"].Value)}, true
}

// traffic sets bytes against the time taken and the machine's bandwidth.
func traffic(bytes formula) []column {
	rate := quotient(bytes, get(ours))
	return []column{
		{"must move, MB", in(mega, bytes), ""},
		{"over the time, GB/s", in(giga, rate), ""},
		{"memory reads, GB/s", in(giga, get("bandwidth")), ""},
		{"share", in(0.01, quotient(rate, get("bandwidth"))), "%"},
	}
}

var tables = []table{
	{"bfs", "bfs", []column{
		reach, ms("levels", ours), ms("parents", "parents"), ms("GAP", "gap"), ms("GraphBLAS", "graphblas"), ms("gonum", "gonum"),
		times("GAP ÷ levels", vsGAP.ratio), times("GAP ÷ parents", parentsVsGAP.ratio), times("GraphBLAS ÷ levels", vsGraphBLAS.ratio),
	}},
	{"preparation", "bfs", []column{
		{"vertices", get("vertices"), ""}, {"arcs", get("arcs"), ""}, ms("preparation", "prepare"), {"searches to repay it", repaid, ""},
	}},
	{"loop", "bfs", []column{ms("loop", "loop"), times("loop ÷ fused", loopCost.ratio)}},
	{"msbfs", "msbfs", []column{reach, ms("multi-source", ours), ms("one by one", "singles"), times("gain", vsSingles.ratio)}},
	{"closeness", "closeness", []column{
		reach, seconds("boolblas", ours), seconds("textbook", "textbook"), seconds("NetworKit", "networkit"),
		seconds("igraph", "igraph"), seconds("Debian's igraph", "igraph-debian"),
		times("against textbook", vsTextbook.ratio), times("against the faster library", vsLibraries.ratio),
		times("against Debian's igraph", over("igraph-debian", ours)),
	}},
	{"top", "top", []column{
		seconds("top 10", "top"), seconds("all vertices", ours), seconds("NetworKit's TopCloseness", "networkit"),
		times("against all vertices", over(ours, "top")), times("against NetworKit", over("networkit", "top")),
	}},
	{"bfs-instructions", "bfs", []column{
		ms("BFS with AVX2", "avx2"), ms("in pure Go", "purego"), times("GAP ÷ AVX2", avx2VsGAP.ratio), times("GAP ÷ pure Go", pureVsGAP.ratio),
	}},
	{"closeness-instructions", "closeness", []column{
		seconds("closeness with AVX2", "avx2"), seconds("in pure Go", "purego"),
		times("textbook ÷ AVX2", avx2VsBook.ratio), times("textbook ÷ pure Go", pureVsBook.ratio),
	}},
	{"threads", "closeness", []column{seconds("closeness on one thread", "one-thread"), times("gain on all", vsOneThread.ratio)}},
	{"scaling", "scaling", []column{
		{"arcs", get("arcs"), ""}, {"prepared search, ns an arc", in(nano, over(ours, "arcs")), ""},
		seconds("whole command", "command"), {"command, ns an arc", in(nano, over("command", "arcs")), ""},
		{"peak, MB", in(mega, get("peak")), ""}, {"peak, bytes an arc", over("peak", "arcs"), ""},
	}},
	{"read", "read", []column{
		{"Matrix Market, MB", in(mega, get("bytes")), ""}, ms("boolblas", ours), ms("GAP", "gap"), ms("SciPy", "scipy"), ms(".bbm", "bbm"),
		times("against GAP", over("gap", ours)), times("against SciPy", over("scipy", ours)), times(".bbm against text", over(ours, "bbm")),
	}},
	{"bfs-bandwidth", "bfs", traffic(bfsBytes)},
	// For each pair with a path, a bit is read from a neighbour, and one is read and written at the vertex.
	{"closeness-bandwidth", "closeness", traffic(in(8.0/3, get("pairs")))},
}
