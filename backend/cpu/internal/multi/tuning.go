package multi

// Unless a comment says otherwise, these were measured on the graphs of the benchmark
// suite, on two cores of an x86-64 server. BenchmarkEachSums and BenchmarkEachLevels in
// package cpu show their effect.

// Batches or single searches.
const (
	// A batch of unrelated sources costs as much as defaultBatchCost single searches,
	// plus defaultLevelCost more for each level of the graph's depth.
	defaultBatchCost, defaultLevelCost = 24, 3
	// tileSpeedup multiplies defaultLevelCost if single searches run on bit tiles, which are
	// faster. Only deep graphs have tiles, so defaultBatchCost hardly matters there.
	tileSpeedup = 2
	// A call for sums skips the probe, and runs in batches, if it has at least
	// min(manySources, n/manyShare) sources. It still needs defaultBatchCost, and the memory.
	manySources, manyShare = 4 * width, 4
	// maxProbes is the most single searches that look for a typical one.
	maxProbes = 8
	// typicalShare: a search is typical if it reaches one vertex in this many.
	typicalShare = 8
)

// Push or pull, in batch.shouldPull. The unit is the time to pull along one arc. A pull's cost
// is divided among its threads, so verticesPerThread also moves the choice.
const (
	// pushedArcCost is for each active vertex and each arc out of it. Raise it to pull more.
	pushedArcCost = 4
	// pulledVertexCost is for each pending vertex, beyond its arcs. Raise it to push more.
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
	// vertexGrain is the number in one task of a plain pass over all vertices. It is a
	// multiple of width, since levelSink.transpose takes whole blocks.
	vertexGrain = 8 * width
	// verticesToRelay is the number from which filling one source's array of levels takes
	// longer than waking the next thread.
	verticesToRelay = 1 << 17
	// A batch's trail holds n/trailShare entries. If it does not fill, only the vertices on
	// it need clearing.
	trailShare = 4
)

// Bands, which band.go explains.
const (
	// maxSeedRadius is the most arcs between a batch's central seed and any other. A band is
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
	// depthToStagger is the depth, in levels, from which they pay. It must be at least
	// levelsPerLandmark.
	depthToStagger = 12
	// There is a landmark for each levelsPerLandmark of that depth, up to maxLandmarks.
	levelsPerLandmark, maxLandmarks = 4, 8
	// maxDelay is the most levels by which a search starts late.
	maxDelay = 31
)
