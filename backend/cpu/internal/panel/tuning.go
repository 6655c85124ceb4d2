package panel

// Sizes of tasks and buffers. They keep a worker's buffers in the L1 and L2 caches.
const (
	// grain is the number of vertices in one task.
	grain = 256
	// arcGrain is the number of arcs that go to a kernel at once.
	arcGrain = 1024
)

// Rough times in nanoseconds, from profiles on a 2.6 GHz Ice Lake. Only their
// ratios matter.
const (
	// It takes lineCost, and wordCost for each word, to read a line.
	lineCost, wordCost = 0.8, 0.15
	// pushFactor is how many reads of a line it takes to push along one arc.
	pushFactor = 3
	// visitFactor is the same for a vertex that gets a result.
	visitFactor = 4
	// pullFactor is the same for pulling along one arc, where rows may end early.
	pullFactor = 0.75
	// Cache misses add up to pushSpill times a push's time to it, and pullSpill times a
	// pull's. They do so in proportion to a table's size, up to uncachedTable bytes.
	pushSpill, pullSpill, uncachedTable = 0.5, 2, 8 << 20
	// termCost is an arc of a product that carries numbers, for each word of a line.
	termCost = 8
	// numberCost is one number of an element-wise operation.
	numberCost = 0.25
	// clipCost is what each thread of a push spends on each row, to find its own arcs.
	clipCost = 20
	// stepCost is a level of a search in one panel, whatever its frontier.
	stepCost = 600
)

const (
	// Numbers stop noting what was written once that is one in writtenShare of them:
	// to fill them all then costs no more than those writes did.
	writtenShare = 32
	// samples is the number of vertices from which a product is priced.
	samples = 64
	// A table with more than one vertex in denseShare is read from end to end.
	denseShare = 4
	// A result with more than one vertex in sortedShare is listed in rising order,
	// since a pass over all marks then costs less than the cache misses it spares.
	sortedShare = 8
	// A panel with less than one vertex in packedShare gives back the table of a pull.
	packedShare = 16
	// A packed panel borrows a table for one operation at a time. If it has more than
	// fewVertices, it keeps the one that it gets after mostLoans, or after mostDenseLoans
	// if it is not that sparse. A saved level of a search needs fewer.
	fewVertices, mostLoans, mostDenseLoans = 32, 8, 2
)
