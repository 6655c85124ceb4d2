package cpu

// Times in nanoseconds for the operations on numbers, from profiles of the
// programs in examples/ on an Ice Lake Xeon. Only their ratios matter.
const (
	numberWordCost = 2   // to visit a word of a mask
	numberCost     = 0.2 // to compute one number
	permuteCost    = 1   // to move one number between orders

	// For each edge of a product's numbers.
	carryPushCost   = 2
	carryFilterCost = 1.5 // a pull that tests each neighbour's bit
	carryGatherCost = 0.8 // a pull that adds each neighbour's number
)

const (
	// calculationGrain is the most words in one task. Its groups fill 2 KiB.
	calculationGrain = 128
	// tasksPerThread lets a thread that is done take work from a slow one.
	tasksPerThread = 8
	// writtenShare is how small a part of their words numbers list as written.
	// Beyond that a fill of all is about as fast.
	writtenShare = 4

	// evenDegree is the greatest degree up to which the mean stands for any row.
	evenDegree = 64
	// sampledWords is how many words an estimate of edges reads one by one,
	// before its steps begin to grow.
	sampledWords = 16

	// A product from at most fewVertices, with at most fewEdges, takes less time
	// in a plain loop than the kernels take to start.
	fewVertices = 16
	fewEdges    = 96
	// fewMembers is the count at which a shrinking set lists its words again.
	fewMembers = 64
)
