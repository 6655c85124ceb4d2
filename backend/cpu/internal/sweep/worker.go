package sweep

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
)

// seed is the row, by its offset, of the distances that climb to a place.
type seed struct{ place, offset uint32 }

// worker sweeps one batch at a time.
type worker[T lane] struct {
	*run
	kernels laneKernels[T]
	lanes   int
	rows    []T

	batch    []source
	seeds    []seed     // those not yet swept, by falling place
	climbing [][]uint32 // by depth: the step that will compute an ancestor's seed
	patched  []uint32
	// uniform is set if each source reaches each place, so none need be counted.
	uniform bool

	stats    [blockPlaces]rowStats
	harmonic [blockPlaces]backend.Harmonic
	limbs    [4]int32

	// The sums by lane, over counted places.
	counted          uint32
	farness, missing []uint64
	laneQuotients    []backend.Harmonic
}

func newWorker[T lane](r *run, k laneKernels[T], seeds int) *worker[T] {
	lanes := int(r.rowBytes) / laneBytes[T]()
	w := &worker[T]{
		run: r, kernels: k, lanes: lanes, rows: memory.Make[T]((r.down.rows + seeds) * lanes),
		climbing: make([][]uint32, min(r.height, seeds)),
		farness:  memory.Make[uint64](lanes), missing: memory.Make[uint64](lanes),
	}
	filled(w.row(unreachedRow), lanes, ^T(0))
	if r.searches.BySource.Harmonic != nil && !r.flipped {
		w.laneQuotients = make([]backend.Harmonic, lanes)
	}
	return w
}

func (w *worker[T]) row(offset uint32) []T { return w.rows[int(offset)/laneBytes[T]():][:w.lanes] }

// sweep adds the distances from a batch to the sums, and reports whether it
// finished before ctx ended.
func (w *worker[T]) sweep(ctx context.Context, sources []source) bool {
	first, last := sources[0].place, sources[len(sources)-1].place
	_, end := w.treeAt(first)
	w.batch, w.uniform = sources, w.up == w.down && last < end
	w.climb()
	var byRow, byLane uint32
	if w.sums.Eccentricity != nil || w.sums.Harmonic != nil || w.sums.Wanted() && !w.uniform {
		byRow = rowDetail
	}
	bySource := w.searches.BySource.Wanted() && !w.flipped
	if w.mirrored || bySource {
		if byLane = columnSums; !w.uniform || w.searches.BySource.Eccentricity != nil || w.mirrored && w.sums.Eccentricity != nil {
			byLane = columnDetail
		}
	}
	for len(w.seeds) > 0 && ctx.Err() == nil {
		lo, hi := w.treeAt(w.seeds[len(w.seeds)-1].place)
		if w.mirrored {
			w.descend(ctx, lo, first, byRow|byLane)
			w.descend(ctx, max(lo, first), min(hi, last+1), byRow)
		} else {
			w.descend(ctx, lo, hi, byRow|byLane)
		}
	}
	if byLane != 0 {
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
	w.kernels.relax(w.rows, step, w.stats[:1], 0)
	w.climbing[depth], w.seeds = step[:0], append(w.seeds, seed{place, offset})
	for t := w.up.starts[place] + stepHeader; t < w.up.starts[place+1]; t += 2 {
		if above := w.up.depths[t/2]; above != none {
			w.offer(above, offset, w.up.steps[t+1])
		}
	}
	return w.row(offset)
}

func (w *worker[T]) offer(depth int32, offset, length uint32) {
	step := w.climbing[depth]
	if len(step) == 0 {
		step = append(step, make([]uint32, stepHeader)...)
	}
	w.climbing[depth] = append(step, offset, length)
}

// descend computes the rows of the places from lo to hi, and sums them.
func (w *worker[T]) descend(ctx context.Context, lo, hi, flags uint32) {
	for lo < hi && ctx.Err() == nil {
		end := min(hi, lo/blockPlaces*blockPlaces+blockPlaces)
		steps, stats := w.stepsWithSeeds(lo, end), w.stats[:end-lo]
		byLane, piece := flags&(columnSums|columnDetail) != 0, len(stats)
		if byLane { // as many rows as a lane can sum
			piece = int(min(uint32(^T(0))/max(w.longest, 1), blockPlaces))
			w.counted += end - lo
		}
		for k := 0; k < len(stats); k += piece {
			steps = steps[w.relax(steps, k, min(k+piece, len(stats)), flags):]
			if byLane {
				w.kernels.drain(w.farness, w.row(columnSumRow*w.rowBytes))
			}
			if flags&columnDetail != 0 {
				w.kernels.drain(w.missing, w.row(columnMissingRow*w.rowBytes))
			}
		}
		if w.sums.Wanted() {
			w.addRows(lo, stats, flags)
		}
		lo = end
	}
}

// relax runs the steps for w.stats[lo:hi], and returns the words that it read.
func (w *worker[T]) relax(steps []uint32, lo, hi int, flags uint32) (read int) {
	if w.quotients == nil {
		return w.kernels.relax(w.rows, steps, w.stats[lo:hi], flags)
	}
	for k := lo; k < hi; k++ { // the next step may overwrite the row
		row := w.row(steps[read])
		read += w.kernels.relax(w.rows, steps[read:], w.stats[k:k+1], flags)
		if w.sums.Harmonic != nil {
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
func (w *worker[T]) addRows(lo uint32, stats []rowStats, flags uint32) {
	lock := &w.locks[lo/blockPlaces]
	lock.Lock()
	defer lock.Unlock()
	reached, farness := w.sums.Reached[lo:][:len(stats)], w.sums.Farness[lo:][:len(stats)]
	lanes, missing := int32(w.lanes), int32(w.lanes-len(w.batch))
	for k := range stats {
		if flags&rowDetail != 0 {
			missing = stats[k].missing
		}
		reached[k] += uint32(lanes - missing)
		farness[k] += uint64(stats[k].sum + int64(missing))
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
	farthest := w.row(columnFarthestRow * w.rowBytes)
	for lane, s := range w.batch {
		t := total{reached: w.counted - uint32(w.missing[lane]), farness: w.farness[lane], farthest: uint32(farthest[lane])}
		if w.mirrored {
			w.locks[s.place/blockPlaces].Lock()
			t.addTo(&w.sums, int(s.place))
			w.locks[s.place/blockPlaces].Unlock()
			continue
		}
		if t.reached--; w.laneQuotients != nil {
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
