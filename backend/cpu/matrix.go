package cpu

import (
	"context"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// loaded is a matrix in storage order. Below the contract's methods, a vertex
// is its place in that order.
type loaded struct {
	b      *Backend
	layout backend.Layout
	stored *matrix.Matrix

	forward, backward *adjacency   // one value if stored is known to be symmetric
	slices            *bvss.Arrays // of stored, if they are to be used
	idle              chan *search

	each  eachState
	sweep sweepState
}

// Load implements [backend.Backend].
func (b *Backend) Load(ctx context.Context, m *matrix.Matrix, layout backend.Layout) (backend.Matrix, error) {
	if b.err != nil {
		return nil, b.err
	}
	stored, err := m.Permute(ctx, layout.Rows.Order, layout.Cols.Order)
	if err != nil {
		return nil, err
	}
	l := &loaded{b: b, layout: layout, stored: stored, idle: make(chan *search, b.threads+1)}
	l.forward = &adjacency{build: func() *matrix.Matrix { return stored }}
	// To find out about symmetry costs more than a few searches that only push.
	symmetric := stored.KnownSymmetric() || l.repaysLayouts() && stored.Symmetric()
	if l.backward = l.forward; !symmetric {
		l.backward = &adjacency{build: stored.Transpose}
	}
	l.forward.readyToPush(l)
	if l.repaysLayouts() {
		l.backward.readyToPull(l.forward.tiles == nil) // a search on tiles seldom pulls
	}
	if err := l.prepareSlices(ctx); err != nil {
		return nil, err
	}
	return l, ctx.Err()
}

func (*loaded) Close() error { return nil }

// About how many searches it takes to win back each kind of preparation.
const (
	layoutSearches  = 8 // the transpose, first neighbours and tiles
	reorderSearches = 32
)

func repays(h backend.Hints, searches int) bool { return h.Searches == 0 || h.Searches >= searches }

func (l *loaded) repaysLayouts() bool { return repays(l.layout.Hints, layoutSearches) }

// sides returns the rows that a product pushes along, and those it pulls on.
func (l *loaded) sides(transpose bool) (along, against *adjacency) {
	if transpose {
		return l.backward, l.forward
	}
	return l.forward, l.backward
}

// adjacency is a matrix or its transpose, with what the kernels need beside it.
// Each part is built on first use.
type adjacency struct {
	build func() *matrix.Matrix

	rowsOnce  sync.Once
	offsets   []int64
	indices   []uint32
	maxDegree int
	emptyRows int
	nonEmpty  []uint64
	// wordDegree is the mean degree of the 64 rows under each word of a bitmap.
	wordDegree []float32

	tilesOnce sync.Once
	tiles     []kernel.Tile // nil if the rows do not suit them

	columnsOnce sync.Once
	columns     []column
}

// column holds the k-th neighbour of each row, so that a pull tests the first
// few without touching the rows. In degree order they are the likeliest hits.
type column struct {
	neighbours []uint32 // up to the word of the last row that has one
	more       []uint64 // the rows that have a further one
}

// maxColumns is more where rows are long, so that columns cost little beside them.
func (a *adjacency) maxColumns() int { return min(max(int(a.meanDegree()/3), 4), 8) }

func (a *adjacency) degree(v uint32) int { return int(a.offsets[v+1] - a.offsets[v]) }

func (a *adjacency) row(v uint32) []uint32 { return a.indices[a.offsets[v]:a.offsets[v+1]] }

func (a *adjacency) rows() int { return len(a.offsets) - 1 }

func (a *adjacency) ready() *adjacency {
	a.rowsOnce.Do(a.measure)
	return a
}

func (a *adjacency) measure() {
	a.offsets, a.indices = a.build().CSR()
	n := a.rows()
	a.nonEmpty, a.wordDegree = memory.Make[uint64](wordsFor(n)), make([]float32, wordsFor(n))
	for v := range uint32(n) {
		degree := a.degree(v)
		a.maxDegree = max(a.maxDegree, degree)
		a.nonEmpty[v/64] |= uint64(min(degree, 1)) << (v % 64)
		a.emptyRows += 1 - min(degree, 1)
	}
	for w := range a.wordDegree {
		end := min(64*w+64, n)
		a.wordDegree[w] = float32(a.offsets[end]-a.offsets[64*w]) / float32(end-64*w)
	}
}

func (a *adjacency) meanDegree() float64 { return float64(len(a.indices)) / float64(max(a.rows(), 1)) }

func (a *adjacency) readyToPush(l *loaded) {
	a.ready().tilesOnce.Do(func() {
		if l.repaysLayouts() && l.b.storage == AutoStorage && l.stored.Rows() == l.stored.Cols() && a.suitsTiles(&l.b.costs) {
			a.buildTiles()
		}
	})
}

// eachRow runs on all threads; the rows under one word are on the same.
func (a *adjacency) eachRow(do func(v uint32)) {
	_ = parallel.Ranges(context.Background(), parallel.Workers(), a.rows(), 1<<14, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			do(uint32(v))
		}
	})
}

func (a *adjacency) readyToPull(withColumns bool) {
	if a.ready(); withColumns {
		a.columnsOnce.Do(a.buildColumns)
	}
}

func (a *adjacency) buildColumns() {
	for k := range min(a.maxColumns(), a.maxDegree) {
		end := a.rows()
		for a.degree(uint32(end-1)) <= k {
			end--
		}
		words := wordsFor(end)
		a.columns = append(a.columns, column{memory.Make[uint32](64 * words), memory.Make[uint64](words)})
	}
	a.eachRow(func(v uint32) {
		row := a.row(v)
		for k, u := range row[:min(len(row), len(a.columns))] {
			c := &a.columns[k]
			c.neighbours[v] = u
			c.more[v/64] |= uint64(min(len(row)-k-1, 1)) << (v % 64)
		}
	})
}
