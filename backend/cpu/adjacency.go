package cpu

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// adjacency is a matrix or its transpose, with what the kernels need beside it.
type adjacency struct {
	build func() *matrix.Matrix

	// These are set by ready.
	offsets   []int64
	indices   []uint32
	maxDegree int
	emptyRows int
	nonEmpty  []uint64 // a bit for each row that has an entry
	// wordDegree is the mean degree of the 64 rows under each word of a bitmap, in
	// units of 1/degreeUnit.
	wordDegree []uint32

	rowsOnce sync.Once
	hasRows  atomic.Bool
	// missedPulls counts the edges that were pushed because these rows were not
	// there to pull on.
	missedPulls atomic.Int64

	tiles   deferred[kernel.Tile] // empty if the rows do not suit them
	columns deferred[column]
}

const degreeUnit = 64

// ready builds the rows, if that has not been done, and returns a.
func (a *adjacency) ready() *adjacency {
	if !a.hasRows.Load() {
		a.rowsOnce.Do(a.measure)
	}
	return a
}

func (a *adjacency) measure() {
	a.offsets, a.indices = a.build().CSR()
	n := a.rows()
	a.nonEmpty = memory.Make[uint64](wordsFor(n))
	a.wordDegree = make([]uint32, wordsFor(n))
	const grain = 2048 // words
	longest := make([]int64, len(a.nonEmpty)/grain+1)
	_ = parallel.Ranges(context.Background(), parallel.Workers(), len(a.nonEmpty), grain, func(_, lo, hi int) {
		var most int64
		for w := lo; w < hi; w++ {
			most = max(most, a.measureWord(w))
		}
		longest[lo/grain] = most
	})
	a.maxDegree = int(slices.Max(longest))
	a.emptyRows = n
	for _, word := range a.nonEmpty {
		a.emptyRows -= bits.OnesCount64(word)
	}
	a.hasRows.Store(true)
}

// measureWord fills in nonEmpty[w] and wordDegree[w], and returns the highest
// degree under the word.
func (a *adjacency) measureWord(w int) (maxDegree int64) {
	offsets := a.offsets[64*w : min(64*w+64, a.rows())+1]
	rows := len(offsets) - 1
	var nonEmpty uint64
	start := offsets[0]
	for _, end := range offsets[1:] {
		maxDegree = max(maxDegree, end-start)
		nonEmpty = nonEmpty>>1 | uint64(start-end)&(1<<63) // the sign says that the row has an entry
		start = end
	}
	a.nonEmpty[w] = nonEmpty >> (64 - rows)
	a.wordDegree[w] = uint32(min(degreeUnit*(offsets[rows]-offsets[0])/int64(rows), math.MaxUint32))
	return maxDegree
}

func (a *adjacency) rows() int { return len(a.offsets) - 1 }

func (a *adjacency) row(v uint32) []uint32 { return a.indices[a.offsets[v]:a.offsets[v+1]] }

func (a *adjacency) degree(v uint32) int { return int(a.offsets[v+1] - a.offsets[v]) }

func (a *adjacency) meanDegree() float64 { return float64(len(a.indices)) / float64(max(a.rows(), 1)) }
