package brandes

// Sizes from profiles on a 2.6 GHz Ice Lake.
const (
	// A chunk has at most chunkVisits visits, which is what a tag can number. It takes
	// no further visit once it has chunkArcs arcs, so that its lists stay in the L1 cache.
	chunkVisits, chunkArcs = 256, 2048
	// blockArcs is the number of arcs for which a trail gets memory at once.
	blockArcs = 1 << 16
	// A level with more than one vertex in sortedShare is visited in rising order. A pass
	// over all vertices then costs less than the cache misses that it spares.
	sortedShare = 16
)

// How searches are grouped. The values are from counts of visits on roads, meshes, social
// graphs and a citation graph, where larger ones gained under a twentieth.
const (
	// landmarks is the number of bytes that a kernel compares at once.
	landmarks = 32
	// A batch is chosen from windowSize candidates, each of which may start up to mostDelay
	// levels before or after its first search.
	windowSize, mostDelay = 256, 2
	// stretch is the number of searches that one task groups.
	stretch = 4096
	// leastGrouped is about how many searches win back those from the landmarks.
	leastGrouped = 128
)
