package sweep

// These constants change speed and memory, and never a result. Those marked
// "measured" come from the roads and meshes of BenchmarkSweep in package
// algorithms, on a Xeon with AVX-512. Run it again after a change.

// Whether to sweep at all (sweep.go). Whether a graph looks like a road network is
// decided by hostscan.Deep.
const (
	// planSearches is how many single searches cost as much as a plan. No plan is
	// tried until so many have been asked for. It is also the fewest sources for which
	// balls are sampled: a call with a depth limit and fewer is declined. Measured.
	planSearches = 128
	// sweepSearches is how many single searches cost as much as one descent. A call is
	// declined if searchesSaved values it at fewer. Measured.
	sweepSearches = 4
	// retryGrowth is the factor by which the searches asked for must grow before a
	// plan that was too slow is tried again. It keeps the failed attempts to a
	// fraction of the searches' own time.
	retryGrowth = 4
)

// Whether to sweep where a search reaches only a ball of vertices, because of a depth
// limit or a small component (sweep.go).
const (
	// sampleBalls is how many balls are grown to find their mean size. A few are
	// enough, as the choice matters little near the thresholds.
	sampleBalls = 7
	// wholeShare says that a ball with 1/wholeShare of the vertices costs as much as
	// a search with no limit, since a batch visits the union of its balls. Estimated.
	wholeShare = 8
	// smallBall is the size, in vertices, below which searches beat a sweep with
	// classes. Measured.
	smallBall = 400
	// plainShare says that searches beat a sweep without classes if a ball has under
	// 1/plainShare of the vertices: a whole row of them then costs less than a descent.
	plainShare = maxLanes / sweepSearches
)

// The time that a plan takes and may take, in nanoseconds (budget.go). Measured.
const (
	// scanCost is for each list entry that the ordering reads.
	scanCost = 4
	// pairCost is for each pair of members of a front, whose distance is copied to
	// the parent and back.
	pairCost = 1.5
	// tripleCost is for each triple of members, which the minPlus kernel handles.
	tripleCost = 0.05
	// freeCost, for each vertex and edge, is always allowed: planSearches searches
	// take about as long.
	freeCost = 200
	// searchCost, for each edge and each search asked for, is allowed if that is
	// more. It is a quarter of the least that a batched search takes on a deep graph.
	searchCost = 0.05
)

// Whether an undirected graph is a 3-D mesh, on which batches of searches are faster
// (budget.go). Measured.
const (
	// solidFill bounds a front's boundary times the share of the vertices that are left.
	// That stays under 10 on roads and flat meshes, and passes 70 on 3-D ones.
	solidFill = 60
	// solidVertices is the size at which that was measured. The sweep gains on batches as
	// a graph grows, so above it the bound rises with the root of the size.
	solidVertices = 1 << 16
)

// Memory, in bytes. These are upper bounds, counted from the data structures.
const (
	// vertexBytes and edgeBytes are what making a plan takes, without the fill.
	vertexBytes, edgeBytes = 256, 48
	// stepWordBytes is for each word of the steps, with the tables beside them.
	stepWordBytes = 10
	// sumBytes for each vertex and sourceBytes for each source are what a run takes,
	// without its workers.
	sumBytes, sourceBytes = 48, 16
	// seedBytes is the most that a batch's seeds take, unless one source needs more.
	// A batch is cut short to stay within it.
	seedBytes = 16 << 20
	// adviceFactor turns the bytes that were counted when a plan was refused into a
	// budget to recommend. It covers the fill and the classes that were still to
	// come. Measured.
	adviceFactor = 3
)

// The order of elimination (ordering.go), and the work on the fronts (shortcuts.go).
const (
	// bandVertices is the size of a band: about as many vertices as fit the L2 cache
	// with their lists.
	bandVertices = 1 << 14
	// bandDegree is the highest degree that is eliminated band by band. With a higher
	// one, the borders of the bands cause more fill. Measured.
	bandDegree = 12
	// bandScans bounds the work on a band, in list entries read for each that it
	// holds. It only stops bands with hubs from taking quadratic time.
	bandScans = 64
	// maxFront is the most members that a front may have. Its cubic work would then
	// take minutes.
	maxFront = 1 << 14
	// branchesPerThread is about how many subtrees each thread gets, to even out
	// their sizes.
	branchesPerThread = 8
	// pollPivots is the number of pivots between two looks at the context.
	pollPivots = 256
)

// Which subtrees become cells (cells.go). The unit of cost is the time that one
// term of a step takes. Measured.
const (
	// stepCost is for each step, beyond its terms: storing and summing the row.
	stepCost = 2
	// classifyCost, and gateCost for each gate, is for classifying one row.
	classifyCost, gateCost = 400, 10
	// cellGain is the least ratio of a cell's cost to sweep to its cost to classify, and
	// so sets the smallest cell. There is no largest. A lower one gives more and smaller
	// cells. A cell's parent is also charged 1/(2·cellGain) of its cost, for the flushes.
	cellGain = 3
	// cellGrowth keeps the number of layers logarithmic. A cell must have so many times
	// the places of any cell within it, or else its parent's subtree must have so many
	// times its fronts.
	cellGrowth = 2
)

// A run (run.go, workers.go, descend.go and measures.go).
const (
	// reverseShare says that sums by source are found for all vertices, with classes,
	// if at least 1/reverseShare of them are asked for. Measured.
	reverseShare = 4
	// classBatches is the number of batches that each worker needs for classes to
	// pay. Measured.
	classBatches = 3
	// classSpeedup is a low estimate of what classes gain. They are used even if only
	// one thread in so many then fits the memory budget.
	classSpeedup = 4
	// sharesPerWorker is how many stretches of consecutive batches a worker takes.
	// Long stretches meet the same classes again, and short ones even out the load.
	sharesPerWorker = 16
	// blockPlaces is how many rows are computed between two visits to the shared
	// sums, and how many places share a lock. It makes the locking negligible.
	blockPlaces = 256
	// mostBins is how many bins of histograms may wait at one cell. Measured: more save
	// no time. Under a tight budget it is halved, down to fewestBins, which must be at
	// least the lanes of a row.
	mostBins, fewestBins = 16384, 2048
	// keptRows is how many rows are summed by their histograms at once. They and
	// their transpose fit the L2 cache. It must be a multiple of keyGroup.
	keptRows = 512
	// limbSpread is the widest range of distances in a row for which sumLimbs beats
	// looking up each lane (harmonic.go). Measured.
	limbSpread = 8 * limbWindow
)

// portableRowBytes is the size of a row where no registers set it. The rows in use
// then fit the L1 cache.
const portableRowBytes = 512
