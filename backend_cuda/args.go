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
	sources, blocked, toOld, levels                 driver.Pointer
	timeSlice                                       uint64
	sourceCount, n, maxDepth, traceCapacity, resume uint32
}

type searchArgs struct {
	walk                                    walkArg
	inEdges                                 inEdgesArg
	visited, frontiers, parents, reachedOut driver.Pointer
	queueCapacity, target, direction        uint32
	eta                                     float32
}

type sumsArg struct{ reached, farness, harmonic, eccentricity driver.Pointer }

type multiArgs struct {
	walk                                     walkArg
	bySource, byTarget                       sumsArg
	visited, marks, frontier                 driver.Pointer
	activeSets, dirtySets, foundBySource     driver.Pointer
	words, columnStride, setStride, tracking uint32
}

type writeArg struct {
	mask                            driver.Pointer
	complement, replace, accumulate uint32
}

//nolint:unused // the device uses each field
type productTally struct {
	count, allowed uint64
	queued, pulled uint32
}

type productArgs struct {
	slices                                    slicesArg
	inEdges                                   inEdgesArg
	write                                     writeArg
	barrier, tally, queue, result             driver.Pointer
	in, out, values, toOld                    driver.Pointer
	inLen, outLen, width, semiring, direction uint32
	eta                                       float32
}

type combineArgs struct {
	write              writeArg
	first, second, out driver.Pointer
	words              uint64
	operation          uint32
}

type countArgs struct {
	bits, count driver.Pointer
	words       uint64
}

type insertArgs struct {
	bits, places driver.Pointer
	count        uint64
}

func flag(set bool) uint32 {
	if set {
		return 1
	}
	return 0
}

// wordsFor returns the number of 32-bit words that hold n bits.
func wordsFor(n int) int64 { return (int64(n) + 31) / 32 }
