package sweep

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
)

// seed is the row, by its offset, of the distances that climb to a place.
type seed struct{ place, offset uint32 }

// layer is a set of rows, and the classes in their lanes. Layer 0 holds a batch,
// with a source in each class. The others hold the classes of a cell, which may be
// swept while the layers above are part of the way down.
type layer[T lane] struct {
	rows, keys []T
	lanes      int
	flags      uint32
	classes    []class
	sources    int     // in all classes
	offsets    int64   // of all sources
	byOffset   offsets // for harmonic sums
	idle       int     // lanes that count as an unreached source
}

func (l *layer[T]) row(k uint32) []T { return l.rows[int(k)*l.lanes:][:l.lanes] }

// worker sweeps one batch at a time.
type worker[T lane] struct {
	*run
	kernels laneKernels[T]
	lanes   int
	layers  []*layer[T]
	waiting []*waiting[T] // by cell

	batch    []source
	seeds    []seed     // those not yet swept, by falling place
	climbing [][]uint32 // by depth: the step that will compute an ancestor's seed
	patched  []uint32

	stats    [blockPlaces]rowStats
	harmonic [blockPlaces]backend.Harmonic
	limbs    [4]int32
	counts   []uint16 // for offsets.gather

	// The sums by lane, over counted places.
	counted          uint32
	farness, missing []uint64
	laneQuotients    []backend.Harmonic
}

func newWorker[T lane](r *run, k laneKernels[T], seeds int) *worker[T] {
	lanes := int(r.rowBytes) / laneBytes[T]()
	w := &worker[T]{
		run: r, kernels: k, lanes: lanes, climbing: make([][]uint32, min(r.height, seeds)),
		farness: memory.Make[uint64](lanes), missing: memory.Make[uint64](lanes),
	}
	w.addLayer(r.down.rows + seeds)
	w.layers[0].classes = slices.Repeat([]class{{count: 1}}, lanes)
	if r.classed {
		w.waiting = make([]*waiting[T], len(r.down.cells))
		for range r.down.layers {
			w.addLayer(r.down.rows)
		}
	}
	if r.classed && r.quotients != nil {
		w.layers[0].byOffset, w.counts = loneSources(lanes), make([]uint16, r.longest+1)
	}
	if r.byLane && r.searches.BySource.Harmonic != nil {
		w.laneQuotients = make([]backend.Harmonic, lanes)
	}
	return w
}

func (w *worker[T]) addLayer(rows int) {
	l := &layer[T]{rows: memory.Make[T](rows * w.lanes), lanes: w.lanes}
	filled(l.row(unreachedRow), w.lanes, ^T(0))
	w.layers = append(w.layers, l)
}

// sweep adds the distances from a batch to the sums, or leaves them waiting at
// cells. It reports whether it finished before ctx ended.
func (w *worker[T]) sweep(ctx context.Context, sources []source) bool {
	l := w.layers[0]
	w.batch, l.classes = sources, l.classes[:len(sources)]
	l.sources, l.idle, l.flags = len(sources), w.lanes-len(sources), 0
	_, end := w.treeAt(sources[0].place)
	allReached := w.up == w.down && sources[len(sources)-1].place < end
	if w.sums.Eccentricity != nil || w.sums.Harmonic != nil || w.sums.Wanted() && !allReached {
		l.flags = rowDetail
	}
	if w.byLane && allReached && w.searches.BySource.Eccentricity == nil {
		l.flags |= columnSums
	} else if w.byLane {
		l.flags |= columnDetail
	}
	w.climb()
	for len(w.seeds) > 0 && ctx.Err() == nil {
		lo, hi := w.treeAt(w.seeds[len(w.seeds)-1].place)
		w.descend(ctx, l, lo, hi, w.down.cellFrom(lo))
	}
	if w.byLane {
		w.deliverLanes()
	}
	return ctx.Err() == nil
}

// climb finds the distances from the sources to their ancestors along rising arcs.
func (w *worker[T]) climb() {
	w.seeds = w.seeds[:0]
	for lane := len(w.batch) - 1; lane >= 0; {
		// The ancestors that it shares with the next source are done with that one.
		place, lastLane, shared := int32(w.batch[lane].place), lane, int32(none)
		for lane >= 0 && w.batch[lane].place == uint32(place) {
			lane--
		}
		if lane >= 0 {
			shared = int32(w.batch[lane].place)
		}
		clear(w.plant(uint32(place))[lane+1 : lastLane+1])
		for place = w.parent[place]; place > shared; place = w.parent[place] {
			if len(w.climbing[w.depth[place]]) > 0 {
				w.plant(uint32(place))
			}
		}
	}
}

// plant computes and returns the seed of a place, and offers it to its ancestors.
func (w *worker[T]) plant(place uint32) []T {
	offset, depth := uint32(w.down.rows+len(w.seeds))*w.rowBytes, w.depth[place]
	if len(w.climbing[depth]) == 0 {
		w.offer(depth, unreachedRow, 0)
	}
	step := w.climbing[depth]
	step[0], step[1] = offset, uint32(len(step)-stepHeader)/2
	w.kernels.relax(w.layers[0].rows, step, w.stats[:1], 0)
	w.climbing[depth], w.seeds = step[:0], append(w.seeds, seed{place, offset})
	for t := w.up.starts[place] + stepHeader; t < w.up.starts[place+1]; t += 2 {
		if above := w.up.depths[t/2]; above != none {
			w.offer(above, offset, w.up.steps[t+1])
		}
	}
	return w.layers[0].row(offset / w.rowBytes)
}

func (w *worker[T]) offer(depth int32, offset, length uint32) {
	step := w.climbing[depth]
	if len(step) == 0 {
		step = append(step, make([]uint32, stepHeader)...)
	}
	w.climbing[depth] = append(step, offset, length)
}

// descend sweeps the places from lo to hi, where k is the first cell. It enters
// only the cells that hold a seed.
func (w *worker[T]) descend(ctx context.Context, l *layer[T], lo, hi uint32, k int) {
	for cells := w.down.cells; w.classed && k < len(cells) && cells[k].first < hi && ctx.Err() == nil; {
		c := &cells[k]
		w.sweepPlaces(ctx, l, lo, c.first)
		if len(w.seeds) > 0 && w.seeds[len(w.seeds)-1].place < c.end {
			lo, k = c.first, k+1
		} else {
			w.classify(ctx, l, k)
			lo, k = c.end, c.after
		}
	}
	w.sweepPlaces(ctx, l, lo, hi)
}

// sweepPlaces computes the rows of the places from lo to hi, and sums them.
func (w *worker[T]) sweepPlaces(ctx context.Context, l *layer[T], lo, hi uint32) {
	for lo < hi && ctx.Err() == nil {
		end := min(hi, lo/blockPlaces*blockPlaces+blockPlaces)
		steps, stats := w.stepsWithSeeds(lo, end), w.stats[:end-lo]
		piece := len(stats)
		if w.byLane { // as many rows as a lane can sum
			piece = int(min(uint32(^T(0))/max(w.longest, 1), blockPlaces))
			w.counted += end - lo
		}
		for k := 0; k < len(stats); k += piece {
			steps = steps[w.relax(l, steps, k, min(k+piece, len(stats))):]
			if w.byLane {
				w.kernels.drain(w.farness, l.row(columnSumRow))
			}
			if l.flags&columnDetail != 0 {
				w.kernels.drain(w.missing, l.row(columnMissingRow))
			}
		}
		if w.sums.Wanted() {
			w.addRows(l, lo, stats)
		}
		lo = end
	}
}

// relax runs the steps for w.stats[lo:hi], and returns the words that it read.
func (w *worker[T]) relax(l *layer[T], steps []uint32, lo, hi int) (read int) {
	if w.quotients == nil {
		return w.kernels.relax(l.rows, steps, w.stats[lo:hi], l.flags)
	}
	for k := lo; k < hi; k++ { // the next step may overwrite the row
		row := l.row(steps[read] / w.rowBytes)
		read += w.kernels.relax(l.rows, steps[read:], w.stats[k:k+1], l.flags)
		if l.flags&weighted != 0 {
			w.harmonic[k] = sumClasses(&l.byOffset, row[:len(l.classes)], w.quotients)
		} else if w.sums.Harmonic != nil {
			w.harmonic[k] = w.sumRow(row, &w.stats[k])
		}
		if w.laneQuotients != nil {
			addQuotients(w.laneQuotients[:len(w.batch)], row, w.quotients.table)
		}
	}
	return read
}

// stepsWithSeeds returns the steps of the places from lo to hi, with a further
// term for each one's seed, if it has one.
func (w *worker[T]) stepsWithSeeds(lo, hi uint32) []uint32 {
	steps, starts := w.down.steps, w.down.starts
	w.patched = w.patched[:0]
	for ; len(w.seeds) > 0 && w.seeds[len(w.seeds)-1].place < hi; w.seeds = w.seeds[:len(w.seeds)-1] {
		s := w.seeds[len(w.seeds)-1]
		w.patched = append(w.patched, steps[starts[lo]:starts[s.place+1]]...)
		w.patched[len(w.patched)-int(starts[s.place+1]-starts[s.place])+1]++
		w.patched, lo = append(w.patched, s.offset, 0), s.place+1
	}
	if len(w.patched) == 0 {
		return steps[starts[lo]:starts[hi]]
	}
	w.patched = append(w.patched, steps[starts[lo]:starts[hi]]...)
	return w.patched
}

// addRows adds the rows of a block, from place lo, to the shared sums.
func (w *worker[T]) addRows(l *layer[T], lo uint32, stats []rowStats) {
	lock := &w.locks[lo/blockPlaces]
	lock.Lock()
	defer lock.Unlock()
	reached, farness := w.sums.Reached[lo:][:len(stats)], w.sums.Farness[lo:][:len(stats)]
	counted, missing, offsets, detailed := int32(l.sources+l.idle), int32(l.idle), l.offsets, l.flags&rowDetail != 0
	for k := range stats {
		if detailed {
			missing = stats[k].missing
		}
		reached[k] += uint32(counted - missing)
		farness[k] += uint64(stats[k].sum + int64(missing) + offsets)
	}
	if w.sums.Eccentricity != nil {
		for k, farthest := range w.sums.Eccentricity[lo:][:len(stats)] {
			w.sums.Eccentricity[int(lo)+k] = uint32(max(int32(farthest), stats[k].farthest))
		}
	}
	if w.sums.Harmonic != nil {
		for k, sum := range w.sums.Harmonic[lo:][:len(stats)] {
			w.sums.Harmonic[int(lo)+k] = sum.Add(w.harmonic[k])
		}
	}
}

// deliverLanes hands over the sums by lane, and clears them.
func (w *worker[T]) deliverLanes() {
	farthest := w.layers[0].row(columnFarthestRow)
	for lane, s := range w.batch {
		t := total{reached: w.counted - 1 - uint32(w.missing[lane]), farness: w.farness[lane], farthest: uint32(farthest[lane])}
		if w.laneQuotients != nil {
			t.quotients = w.laneQuotients[lane]
		}
		t.addTo(&w.searches.BySource, s.position)
	}
	w.counted = 0
	clear(w.farness)
	clear(w.missing)
	clear(w.laneQuotients)
	clear(farthest)
}
