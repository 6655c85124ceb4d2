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
	// ballArcs is the most arcs that are read to find the sources near one.
	ballArcs = 256
)
