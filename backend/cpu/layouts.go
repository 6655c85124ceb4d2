package cpu

import (
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// This file decides when to build the layouts: the transpose, columns and tiles.
//
// Each makes steps faster but takes the time of several searches to build, and
// most callers do not say how many will come. So steps count the work that they do
// without a layout, and build it once they have lost about what it costs. This is
// the ski-rental rule, which never spends much more than twice the best choice.

// deferred is a layout that is built at most once, while other goroutines may be
// running steps without it.
type deferred[T any] struct {
	built  atomic.Bool
	missed atomic.Int64 // the work that was done without it
	once   sync.Once
	parts  []T
}

// get returns nil until the layout is built.
func (d *deferred[T]) get() []T {
	if !d.built.Load() {
		return nil
	}
	return d.parts
}

func (d *deferred[T]) build(build func() []T) []T {
	d.once.Do(func() {
		d.parts = build()
		d.built.Store(true)
	})
	return d.parts
}

// miss adds a step's work to what was done without a layout, and returns the total in
// passes over size elements.
func miss(missed *atomic.Int64, work float64, size int) (passes float64) {
	if work < leastCountedWork {
		return 0
	}
	return float64(missed.Add(int64(work))) / float64(max(size, 1))
}

// exceeds reports whether that many passes have used up the patience for a layout.
func (l *loaded) exceeds(passes float64, p patience) bool {
	limit := p.cached
	if l.stored.Count() > cachedEdges {
		limit = p.large
	}
	return passes >= l.b.costs.patience*limit
}

// repays reports whether the hints allow for that many searches.
func repays(h backend.Hints, searches int) bool { return h.Searches == 0 || h.Searches >= searches }

// buildLayouts builds all that searches along the edges will use.
func (l *loaded) buildLayouts() {
	l.stored.Symmetric() // so that sides knows
	along, against := l.sides(false)
	against.ready()
	if l.tilesOf(along) == nil { // a search on tiles does not pull
		against.columns.build(against.makeColumns)
	}
}

// tiled reports whether searches along the edges run on tiles. It is for callers
// with many searches to run, so it builds the tiles unless the hints say few.
func (l *loaded) tiled() bool {
	return repays(l.layout.Hints, layoutSearches) && l.tilesOf(l.forward) != nil
}

// tilesOf builds a's tiles. It returns nil if it is to have none.
func (l *loaded) tilesOf(a *adjacency) []kernel.Tile {
	return a.tiles.build(func() []kernel.Tile {
		square := l.stored.Rows() == l.stored.Cols()
		if l.b.storage != AutoStorage || !square || !a.ready().suitsTiles(&l.b.costs) {
			return nil
		}
		return a.makeTiles()
	})
}

// mayPull is for products that cost far more than a step of a search. They may
// build the transpose at once, unless the hints say that there will be few.
func (l *loaded) mayPull(against *adjacency) bool {
	return against == l.forward || against.hasRows.Load() || repays(l.layout.Hints, layoutSearches)
}

// hasTranspose reports whether a pull has its rows.
func (s *stepper) hasTranspose() bool { return s.against == s.l.forward || s.against.hasRows.Load() }

// missTranspose counts a push of that many edges that might have been a pull. It
// reports whether the step now has the transpose.
func (s *stepper) missTranspose(edges float64) bool {
	passes := miss(&s.against.missedPulls, edges, len(s.along.indices))
	switch {
	case s.l.exceeds(passes, symmetryPatience) && s.l.stored.Symmetric():
		s.against = s.along
	case s.l.exceeds(passes, transposePatience):
		s.against.ready()
	default:
		return false
	}
	return true
}

// missColumns counts a step that pulls, or that might if it had columns.
func (s *stepper) missColumns() {
	a := s.against.ready()
	if a.columns.built.Load() {
		return
	}
	passes := miss(&a.columns.missed, float64(s.pullers()), a.rows()-a.emptyRows)
	if s.l.exceeds(passes, columnPatience) {
		a.columns.build(a.makeColumns)
	}
}

// missTiles counts a push along that many edges of a, by rows.
func (l *loaded) missTiles(a *adjacency, edges float64) {
	if a.tiles.built.Load() {
		return
	}
	limit := tilePatience
	if l.layout.Rows.Order != nil {
		limit = orderedTilePatience
	}
	if l.exceeds(miss(&a.tiles.missed, edges, len(a.indices)), limit) {
		l.tilesOf(a)
	}
}
