package sweep

import (
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/distsum"
	"github.com/boolblas/boolblas/internal/memory"
)

// makeSums allocates the sums by place, and the tables that they need.
func (r *run) makeSums(withLimbs bool) {
	byTarget, bySource := r.searches.ByTarget, r.searches.BySource
	if byTarget.Harmonic != nil || bySource.Harmonic != nil {
		r.quotients = newQuotients(int(r.limit), withLimbs)
	}
	if !r.reversed { // then the rows do not feed it
		bySource = backend.Sums{}
	}
	if !byTarget.Wanted() && !bySource.Wanted() {
		return
	}
	n := len(r.place)
	r.sums = backend.Sums{Reached: memory.Make[uint32](n), Farness: memory.Make[uint64](n)}
	r.locks = make([]sync.Mutex, n/blockPlaces+1)
	if byTarget.Harmonic != nil || bySource.Harmonic != nil {
		r.sums.Harmonic = make([]backend.Harmonic, n)
	}
	if byTarget.Eccentricity != nil || bySource.Eccentricity != nil {
		r.sums.Eccentricity = memory.Make[uint32](n)
	}
	if r.classesPossible() && !r.sumColumns {
		r.makeMeasures()
	}
}

// addRows adds the rows of the places from lo to hi, which lie in one block, to the
// shared sums.
func (w *worker[T]) addRows(l *layer[T], lo, hi uint32) {
	if !w.sums.Wanted() {
		return
	}
	lock := &w.locks[lo/blockPlaces]
	lock.Lock()
	defer lock.Unlock()
	stats := w.stats[:hi-lo]
	reached, farness := w.sums.Reached[lo:][:len(stats)], w.sums.Farness[lo:][:len(stats)]
	// Without rowDetail, all lanes but the idle ones are known to be reached.
	counted, missing := int32(l.sources+l.idle), int32(l.idle)
	offsets, detailed := l.offsets, l.flags&rowDetail != 0
	for k := range stats {
		if detailed {
			missing = stats[k].missing
		}
		reached[k] += uint32(counted - missing)
		farness[k] += uint64(stats[k].sum + int64(missing) + offsets) // sum has -1 for each missing
	}
	if w.sums.Eccentricity != nil {
		eccentricity := w.sums.Eccentricity[lo:hi]
		for k, e := range eccentricity {
			eccentricity[k] = uint32(max(int32(e), stats[k].farthest))
		}
	}
	if w.sums.Harmonic != nil && l == w.layers[0] { // other layers use histograms
		harmonic := w.sums.Harmonic[lo:hi]
		for k, h := range harmonic {
			harmonic[k] = h.Add(w.harmonic[k])
		}
	}
}

// deliver adds the sums by place to the caller's.
func (r *run) deliver() {
	if !r.sums.Wanted() {
		return
	}
	for _, s := range r.sources { // a source does not reach itself
		r.sums.Reached[s.place]--
	}
	if r.searches.ByTarget.Wanted() {
		for place, v := range r.vertex {
			withReciprocals(distsum.At(&r.sums, place)).AddTo(&r.searches.ByTarget, int(r.order.Old(v)))
		}
	}
	if r.reversed {
		for k, v := range r.searches.Sources {
			withReciprocals(distsum.At(&r.sums, int(r.placeOf(v)))).AddTo(&r.searches.BySource, k)
		}
	}
}

// columnTotals holds the sums of a batch's columns, by lane.
type columnTotals struct {
	places           uint32 // the number of rows in the sums
	farness, missing []uint64
	quotients        []backend.Harmonic // nil if harmonic sums are not wanted
}

func newColumnTotals(lanes int, harmonic bool) columnTotals {
	c := columnTotals{farness: memory.Make[uint64](lanes), missing: memory.Make[uint64](lanes)}
	if harmonic {
		c.quotients = make([]backend.Harmonic, lanes)
	}
	return c
}

// deliverColumns adds the sums of the batch's columns to the caller's, and clears them.
func (w *worker[T]) deliverColumns() {
	c, farthest := &w.columns, w.layers[0].row(columnFarthestRow)
	for lane, s := range w.batch {
		t := distsum.Total{Reached: c.places - 1 - uint32(c.missing[lane]), Farness: c.farness[lane], Eccentricity: uint32(farthest[lane])}
		if c.quotients != nil {
			t.Harmonic = c.quotients[lane]
		}
		withReciprocals(t).AddTo(&w.searches.BySource, s.position)
	}
	c.places = 0
	clear(c.farness)
	clear(c.missing)
	clear(c.quotients)
	clear(farthest)
}
