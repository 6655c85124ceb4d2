package cuda

import "github.com/boolblas/boolblas/backend_cuda/internal/driver"

// These are the structs of kernels/args.cuh, which explains them. A test
// compares each offset.

type slicesArg struct {
	realPtrs, virtualToReal, offsets, rowIDs, masks driver.Pointer
}

type inEdgesArg struct{ offsets, indices driver.Pointer }

//nolint:unused // the device uses each field
type status struct {
	finished, level, depth, reached, queued, queuedBefore, traced uint32
}

//nolint:unused // the device uses each field
type control struct {
	status  status
	tallies [3][3]uint32
}

type levelRecord struct {
	began, ended                     uint64
	queued, unvisited, found, pulled uint32
}

type walkArg struct {
	slices                                          slicesArg
	barrier, control, trace, queue                  driver.Pointer
	sources, blocked                                driver.Pointer
	timeSlice                                       uint64
	sourceCount, n, maxDepth, traceCapacity, resume uint32
}

type searchArgs struct {
	walk                                walkArg
	inEdges                             inEdgesArg
	visited, frontiers, levels, parents driver.Pointer
	packedLevels, userParents           driver.Pointer
	toOld, toNew, reachedOut            driver.Pointer
	queueCapacity, target, direction    uint32
	eta                                 float32
}

type meetArgs struct {
	forward, backward searchArgs
	middle, path      driver.Pointer
}

type sumsArg struct{ reached, farness, harmonic, eccentricity driver.Pointer }

type batchLayout struct{ words, columnStride, setStride, sets uint32 }

type weightsArg struct {
	planes, slots           driver.Pointer
	rows, digits, mostSlots uint32
}

type multiArgs struct {
	walk                     walkArg
	layout                   batchLayout
	weights                  weightsArg
	bySource, byTarget       sumsArg
	visited, marks, frontier driver.Pointer
	activeSets, levelPlanes  driver.Pointer
	dirtySets, foundBySource driver.Pointer
	tracking, tensorSearches uint32
}

type packArgs struct {
	layout                           batchLayout
	levelPlanes, toNew, packedLevels driver.Pointer
	n, searches, level               uint32
}

const (
	maxSteps   = 12
	tallyCount = maxSteps + 1
)

// The kinds of step. Those after multiply are on numbers.
const (
	setWords = iota
	combine
	insertBits
	removeBits
	listWords
	multiply
	compute
	compare
	reduceByLane
	reduceByIndex
	gather
	scatter
	gatherLane
	scatterLane
)

// ones is the operator that sets each bit. It follows those of package backend.
const ones = 4

// The kinds of term.
const (
	constant = iota
	eachPlace
	eachIndex
	userIndex
)

type shapeArg struct{ n, width, rows, words uint32 }

type writeArg struct {
	mask                                    driver.Pointer
	narrow, complement, replace, accumulate uint32
}

type termArg struct {
	numbers   driver.Pointer
	constant  uint64
	kind, typ uint32
}

type pair struct{ place, value uint64 }

type productArg struct {
	slices                           slicesArg
	inEdges                          inEdgesArg
	queue, result, sums              driver.Pointer
	inLen, direction                 uint32
	eta                              float32
	sumIsXor, anyTerm, addsToNumbers uint32
}

type step struct {
	kind, operation, typ, counted uint32
	shape                         shapeArg
	write                         writeArg
	out, first, second, numbers   driver.Pointer
	x, y                          termArg
	list                          driver.Pointer
	count                         uint64
	product                       productArg
}

//nolint:unused // the device uses each field
type stepTally struct {
	count          uint64
	pulled, queued uint32
	allowed        uint64
}

type stepsArgs struct {
	barrier, tallies                  driver.Pointer
	tensorSearches, firstTally, count uint32
	steps                             [maxSteps]step
}

func flag(set bool) uint32 {
	if set {
		return 1
	}
	return 0
}

// wordsFor returns the number of 32-bit words that hold n bits.
func wordsFor(n int) int64 { return (int64(n) + 31) / 32 }
