//go:build !noasm

package multi

import "github.com/boolblas/boolblas/backend/cpu/internal/isa"

func kernelsFor(set isa.Set) kernels {
	k := twins
	if set == isa.NEON {
		k.pull, k.pullBand, k.push, k.settle = pullNEON, pullBandNEON, pushNEON, settleNEON
		k.weigh, k.countLanes = weighNEON, countLanesNEON
		k.tallyBand = pullThenTally(pullBandNEON, tallyNEON)
		k.scatter, k.transpose, k.expand = scatterNEON, transposeNEON, expandNEON
	}
	return k
}

//go:noescape
func pullNEON(offsets []int64, indices []uint32, seen, next []line, pending, found []uint32,
	fresh []line, live, grew *line) (count, kept int, keptArcs int64)

//go:noescape
func pullBandNEON(starts, rows []uint32, seen, old, next, fresh []line, common *line)

//go:noescape
func pushNEON(offsets []int64, indices []uint32, seen, next []line, active []uint32, closed []uint8, touched []uint32) (count int)

//go:noescape
func settleNEON(seen, next []line, closed []uint8, touched []uint32, fresh []line, grew *line) (count int)

//go:noescape
func weighNEON(fresh, weights []line, counts []uint32)

//go:noescape
func tallyNEON(fresh []line, factor uint32, tallies []uint64)

//go:noescape
func countLanesNEON(fresh []line, counts *[8]line)

//go:noescape
func scatterNEON(plane []line, places []uint32, fresh []line)

//go:noescape
func transposeNEON(block *[64]line)

//go:noescape
func expandNEON(levels []int32, planes [][]line, lane int, delay uint8)
