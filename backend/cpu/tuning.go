package cpu

import "github.com/boolblas/boolblas/backend/cpu/internal/kernel"

// This file holds the numbers that steer single-vector products and searches.
// None of them changes a result. They come from profiles of BenchmarkSearch on
// two cores of a Zen 3 and of an Ice Lake server, unless a comment says otherwise.

// costs is the model by which a step chooses its kernel and its threads. Tests
// change it, so that small graphs take the paths of large ones.
type costs struct {
	// Nanoseconds that a push takes for each frontier vertex and each of its edges.
	pushVertex, pushEdge float64
	// Nanoseconds that a push on tiles takes for each frontier vertex.
	tileVertex float64
	// Nanoseconds that a pull takes for each word of the bitmap, and to test one
	// neighbour in a column.
	pullWord, pullProbe float64
	// Nanoseconds that a pull takes to fetch a row, and to test one edge of it.
	pullRow, pullEdge float64

	// share is the least work, in nanoseconds, that is spread over threads.
	share float64
	// contention is how many times more work it takes to gain from threads that
	// claim vertices in one bitmap, with atomics.
	contention float64
	// claimingThreads is the least number of threads that beat one in that way on a graph
	// with hubs, whose words all threads meet.
	claimingThreads int
	// lazyEdgesPerWord is the number of frontier edges, for each bitmap word and
	// thread, from which a private bitmap for each thread beats atomics.
	lazyEdgesPerWord float64
	// probeFill is the mean number of open vertices in a word from which a pull
	// tests a column and not the rows. It is at least 1.
	probeFill int
	// fewEdges is the most edges in a level that a plain loop follows sooner than
	// the vector kernels can start.
	fewEdges int

	// haloPerEdge is the most halo vertices for each edge at which tiles are built.
	haloPerEdge float64
	// partitionVertices is the least number of frontier vertices for each thread of a step
	// on tiles. A vertex takes about 4 ns, and threads lose 1 to 2 µs in meeting.
	partitionVertices int
	// helpedLevels is how many levels in a row a partition may go without its thread
	// before the search uses fewer. It covers the 100 µs that a thread takes to wake.
	helpedLevels int

	// patience scales the work after which layouts are built. Zero builds each at
	// the first step that could use it.
	patience float64
}

var measuredCosts = costs{
	pushVertex: 3, pushEdge: 1.2, tileVertex: 3,
	pullWord: 2, pullProbe: 0.5,
	pullRow: 8, pullEdge: 0.5,
	share: 4000, contention: 20, claimingThreads: 4, lazyEdgesPerWord: 3, probeFill: 2, fewEdges: 48,
	haloPerEdge: 0.25, partitionVertices: 512, helpedLevels: 24,
	patience: 1,
}

// push returns the nanoseconds that one thread takes to push by rows.
func (c *costs) push(vertices int, edges float64) float64 {
	return c.pushVertex*float64(vertices) + c.pushEdge*edges
}

// Nanoseconds for each element of a pass that writes a sink.
const (
	fillCost    = 0.05
	gatherCost  = 0.4
	scatterCost = 1
	parentCost  = 3
)

// parentsFactor is how many times longer a push takes if it records parents.
const parentsFactor = 2

// The number of whole searches that win back the time of preparing for them.
const (
	layoutSearches  = 8  // the transpose, columns and tiles
	reorderSearches = 20 // 15 to 30 on roads and meshes, which gain the most
)

// patience is how many passes over the matrix the steps make without a layout before
// it is built. By then they have lost about as much time as it takes to build. That
// takes longer where the matrix does not fit in the cache.
type patience struct{ cached, large float64 }

var (
	// Passes over the edges, by pushes that might have been pulls.
	symmetryPatience  = patience{1.25, 2}
	transposePatience = patience{1.25, 16}
	// Passes over the rows, by steps that might pull. A search makes two or three.
	columnPatience = patience{3.5, 10}
	// Passes over the edges, by pushes. Tiles gain little until the matrix has an
	// order, so without one they wait until after that has been decided.
	orderedTilePatience = patience{2, 2}
	tilePatience        = patience{reorderSearches + 4, reorderSearches + 4}
)

const (
	// cachedEdges is the size up to which a matrix counts as fitting in the cache.
	cachedEdges = 1 << 22
	// leastCountedWork is the smallest step, in edges or rows, that counts towards
	// a layout. Smaller ones gain nothing from any.
	leastCountedWork = 64
)

// Sizes of the blocks that a thread works on. Its buffers stay in the L1 cache.
const (
	blockWords = 32 // of a bitmap
	// mostBlocksPerTask lets a thread read a large matrix in long stretches.
	mostBlocksPerTask = 8
	blockVertices     = 64 * blockWords
	blockTiles        = min(blockVertices/16, kernel.MostHalos) // a tile has up to 16 entries in a list of segments
	// meetEdges is how many edges a bidirectional search follows before it looks
	// whether its ends have met.
	meetEdges = 256
)

// Columns.
const (
	// A matrix gets one column for each edgesPerColumn of its mean degree, so that
	// they are small beside the rows, but stays within these limits.
	fewestColumns, mostColumns = 4, 8
	edgesPerColumn             = 3
)

// Tiles.
const (
	// hubDegree marks a graph where pulls, which tiles forgo, spare many edges. Its
	// halos must be hubHaloFactor times smaller to be worth tiles.
	hubDegree, hubHaloFactor = 1024, 4
	// mostTilesPerWord bounds the memory of tiles, as a mean over the words.
	mostTilesPerWord = 4
	// mostPartitions bounds the threads of a search on tiles. Each takes half a byte
	// for each vertex and reads all the others' messages. Reasoned, not measured.
	mostPartitions = 8
	// bandsPerPartition is about how many bands of words each partition owns. More
	// bands share a frontier more evenly, but more edges then cross between them.
	bandsPerPartition = 8
	// shareFactor times partitionVertices is the least frontier for each thread of a lone
	// product, which must also fetch its input from the caller's cache and merge its result.
	shareFactor = 3
	// spinsBeforeHelping is how often a thread looks in vain for the others' results,
	// at about 5 ns a look, before it checks that their partitions have a thread.
	spinsBeforeHelping = 256
)

// Sample sizes. Each sample is a cache miss on one thread.
const (
	frontierSamples = 1024 // vertices whose degrees price a push
	pullSamples     = 48   // vertices that pull to price a pull
	longestSample   = 48   // edges that one of those tests
	tileSamples     = 128  // words whose halos are counted
	clusterSamples  = 15   // balls whose halos are counted
)

// The tests that choose an order.
const (
	// A graph has hubs if the vertices of hubFactor times the mean degree hold one
	// in hubShare of the edges.
	hubFactor, hubShare = 4, 10
	// A cluster is good if it has at most this many halo vertices for each edge. A
	// 3-D grid has 0.26, and a random graph of degree d has 1 - 2/d.
	clusterHaloPerEdge = 0.3
)
