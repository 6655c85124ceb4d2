package cpu

import (
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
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
	// wordDegree is the mean degree of the 64 rows under each word of a bitmap.
	wordDegree []float32

	rowsOnce sync.Once
	hasRows  atomic.Bool
	// missedPulls counts the edges that were pushed because these rows were not
	// there to pull on.
	missedPulls atomic.Int64

	tiles   deferred[kernel.Tile] // empty if the rows do not suit them
	columns deferred[column]
}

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
	a.wordDegree = make([]float32, wordsFor(n))
	var maxDegree int64
	for w := range a.nonEmpty {
		offsets := a.offsets[64*w : min(64*w+64, n)+1]
		var word uint64
		for i, end := range offsets[1:] {
			degree := end - offsets[i]
			maxDegree = max(maxDegree, degree)
			word |= uint64(kernel.Any(uint64(degree))) << (i % 64)
		}
		rows := len(offsets) - 1
		a.nonEmpty[w] = word
		a.wordDegree[w] = float32(offsets[rows]-offsets[0]) / float32(rows)
	}
	a.maxDegree = int(maxDegree)
	a.emptyRows = n - kernel.Count(a.nonEmpty)
	a.hasRows.Store(true)
}

func (a *adjacency) rows() int { return len(a.offsets) - 1 }

func (a *adjacency) row(v uint32) []uint32 { return a.indices[a.offsets[v]:a.offsets[v+1]] }

func (a *adjacency) degree(v uint32) int { return int(a.offsets[v+1] - a.offsets[v]) }

func (a *adjacency) meanDegree() float64 { return float64(len(a.indices)) / float64(max(a.rows(), 1)) }
