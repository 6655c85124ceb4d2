package cpu

// Times in nanoseconds for the operations on numbers, from profiles of the
// programs in examples/ on an Ice Lake Xeon. Only their ratios matter.
const (
	numberWordCost = 2   // to visit a word of a mask
	numberCost     = 0.2 // to compute one number
	permuteCost    = 1   // to move one number between orders
	translateCost  = 4   // to give one parent the user's number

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

	// A plain loop pushes up to fewVertices, or fewTileVertices where there are
	// tiles. They may have fewEdges, or fewFilteredEdges if the mask forbids most vertices.
	fewVertices, fewTileVertices = 48, 12
	fewEdges, fewFilteredEdges   = 1024, 96
	// fewPulledEdges is how many one thread pulls from a list, before threads would repay a pass.
	fewPulledEdges = 1 << 14
	// witnessEdges is how many edges a product follows before it looks for a witness.
	witnessEdges = 256
	// fewMembers is the count at which a shrinking set lists its words again.
	fewMembers = 64
)
