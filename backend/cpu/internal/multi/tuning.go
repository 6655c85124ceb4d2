package multi

// Unless a comment says otherwise, these were measured on the graphs of the benchmark
// suite, on two cores of an x86-64 server. BenchmarkEachSums and BenchmarkEachLevels in
// package cpu show their effect.

// Batches or single searches.
const (
	// A batch of unrelated sources costs as much as defaultBatchCost single searches,
	// plus defaultLevelCost more for each level of the graph's depth.
	defaultBatchCost, defaultLevelCost = 24, 3
	// tileSpeedup is how many times as fast a single search is if the graph has tiles.
	tileSpeedup = 2
	// A call for sums with manySources sources, or with one vertex in manyShare, always
	// runs in batches.
	manySources, manyShare = 4 * width, 4
	// maxProbes is the most single searches that look for a typical one.
	maxProbes = 8
	// typicalShare: a search is typical if it reaches one vertex in this many.
	typicalShare = 8
)

// Push or pull. The unit is the time to pull along one arc.
const (
	pushedArcCost    = 4
	pulledVertexCost = 4
)

// The sizes of pieces of work, in vertices.
const (
	// chunk is the most in one call of a kernel. Their fresh lines stay in the
	// first-level cache until the sink has read them. It cannot be higher, as
	// countLanes counts them in a byte.
	chunk = 255
	// segment is the number in one task of a step.
	segment = 4 * chunk
	// verticesPerThread is the least number that repay waking a thread for a step.
	verticesPerThread = 4 * segment
	// vertexGrain is the number in one task of a plain pass over all vertices.
	vertexGrain = 4096
	// verticesToRelay is the length of levels from which writing them takes longer than
	// waking the next thread.
	verticesToRelay = 1 << 17
	// trailShare: a batch that found under one vertex in this many clears them one by one.
	trailShare = 4
)

// Bands, which band.go explains.
const (
	// maxSeedRadius is the most arcs between a batch's first seed and any other. A band is
	// up to twice that many rings wide.
	maxSeedRadius = 96
	// stripVertices is the number of places that are pulled, or left alone, together. It is
	// a multiple of group, and at most chunk.
	stripVertices = 128
	// levelsPerPass is the number of levels that one pass over a band advances. From 2 to 8
	// are about equally fast.
	levelsPerPass = 4
	// bandSpeedup is about how many times as fast a band is as a batch of pushes.
	bandSpeedup = 3
	// maxPadding is how many times as long as the graph's rows a band's may be.
	maxPadding = 2
)

// Staggered starts, which stagger.go explains.
const (
	// depthToStagger is the depth, in levels, from which they pay.
	depthToStagger = 12
	// There is a landmark for each levelsPerLandmark of that depth, up to maxLandmarks.
	levelsPerLandmark, maxLandmarks = 4, 8
	// maxDelay is the most levels by which a search starts late.
	maxDelay = 31
)
