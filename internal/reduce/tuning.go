package reduce

// When to reduce. These were measured with the CPU backend on the benchmark suite.
const (
	// sourcesToRepay is the number of searches, over all calls on a matrix, that wins
	// back the analysis: four batches. A quarter of the vertices does so too.
	sourcesToRepay = 2048
	// leastSources is the smallest call that gains from an analysis that is paid for.
	leastSources = 64
	// reversalShare: sums by source are taken from searches from all vertices of the
	// reversed core only if at least one vertex in this many is a source.
	reversalShare = 8
)

// Folding.
const (
	// maxHeight is the height, in arcs, of the tallest tree that is folded for sums.
	// The work for each vertex grows with it, and in small worlds nearly all trees
	// are lower. The contract of backend.WeightedSearches allows no more.
	maxHeight = 3
	// leastSaving: one vertex in this many must fold away to repay a copy of the rest.
	leastSaving = 32
	// sortWindow is the number of consecutive core vertices that are sorted by degree.
	sortWindow = 4096
	// longRow is the degree from which that sort tells rows apart no further.
	longRow = 255
)

// Grouping.
const (
	// batchSources is the number of sources that should lie close together: the
	// width of the CPU backend's batches.
	batchSources = 512
	// landmarks is the number of searches that place the vertices of a deep graph. On 2-D
	// and 3-D meshes, 4 make a batch a tenth slower, and 16 gain nothing.
	landmarks = 8
	// leafSources is the size of a region that is not halved again.
	leafSources = 16
	// varianceSample is the most vertices that choose where to cut a region.
	varianceSample = 128
)

// Small searches. A plain search takes about 3 ns an arc, and a backend needs about
// 0.1 ns a vertex to write one search's levels.
const (
	// smallShare: a search is small if it reads at most one arc for this many vertices.
	smallShare = 32
	// Searches for sums stay on the host while they read at most arcsPerVertex arcs
	// for each vertex of the graph, plus rowsPerSource rows of mean length each.
	// Beyond that, batches and the analysis are repaid.
	arcsPerVertex, rowsPerSource = 2, 16
	// The numbers of trial searches that judge a call for sums, and batchSources
	// searches for levels.
	sumTrials, levelTrials = 64, 8
)

// The most memory that each part takes, in bytes for each vertex. They are counted
// from the arrays in the code.
const (
	groupBytes = 64
	// foldBytes includes a call's weights and sums, but not the core's arcs.
	foldBytes  = 120
	smallBytes = 6
)

// The sizes of the tasks of a parallel pass, which also looks at the context between them.
const (
	// vertexGrain is for a pass over vertices.
	vertexGrain = 4096
	// rowGrain is for a pass over their arcs. It is less because hubs come together.
	rowGrain = 256
)
