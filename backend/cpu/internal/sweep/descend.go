package sweep

import "context"

// sweep adds the distances from a batch to the sums, or leaves them waiting at cells
// as classes. It stops early if ctx ends.
func (w *worker[T]) sweep(ctx context.Context, sources []source) {
	w.batch = sources
	l := w.layers[0]
	l.classes = l.classes[:len(sources)]
	l.sources, l.idle = len(sources), w.lanes-len(sources)
	l.flags = w.batchFlags()
	w.climb()
	for len(w.seeds) > 0 && ctx.Err() == nil {
		lo, hi := w.componentAt(w.nextSeed().place)
		w.descend(ctx, l, lo, hi, w.down.cellFrom(lo))
	}
	if w.sumColumns {
		w.deliverColumns()
	}
}

// batchFlags returns the least work that the relax kernel must do for the batch.
func (w *worker[T]) batchFlags() (flags uint32) {
	_, end := w.componentAt(w.batch[0].place)
	allReached := w.undirected() && !w.limited && w.batch[len(w.batch)-1].place < end
	if w.limited {
		flags |= clipped
	}
	if w.sums.Eccentricity != nil || w.sums.Harmonic != nil || w.sums.Wanted() && !allReached {
		flags |= rowDetail
	}
	switch {
	case !w.sumColumns:
	case allReached && w.searches.BySource.Eccentricity == nil:
		flags |= columnSums
	default:
		flags |= columnDetail
	}
	return flags
}

// descend sweeps the places from lo to hi. Cell k is the first at or after lo. If the run
// uses classes, it skips each cell that holds no seed, and hands the lanes of l to classify.
func (w *worker[T]) descend(ctx context.Context, l *layer[T], lo, hi uint32, k int) {
	cells := w.down.cells
	for w.useClasses && k < len(cells) && cells[k].first < hi && ctx.Err() == nil {
		c := &cells[k]
		w.sweepPlaces(ctx, l, lo, c.first)
		if w.seedBefore(c.end) {
			lo, k = c.first, k+1
		} else {
			w.classify(ctx, l, k)
			lo, k = c.end, c.after
		}
	}
	w.sweepPlaces(ctx, l, lo, hi)
}

// sweepPlaces computes and sums the rows of the places from lo to hi, block by block.
func (w *worker[T]) sweepPlaces(ctx context.Context, l *layer[T], lo, hi uint32) {
	for lo < hi && ctx.Err() == nil {
		end := min(hi, (lo/blockPlaces+1)*blockPlaces)
		steps := w.stepsWithSeeds(lo, end)
		switch {
		case l != w.layers[0]:
			w.sweepClasses(l, steps, lo, end)
		case w.sumColumns:
			w.sweepColumns(l, steps, lo, end)
		default:
			w.relaxBatch(l, steps, 0, int(end-lo))
			w.addRows(l, lo, end)
		}
		lo = end
	}
}

// relaxBatch runs the steps for rows lo to hi of a block in layer 0, and returns the
// steps that are left.
func (w *worker[T]) relaxBatch(l *layer[T], steps []uint32, lo, hi int) []uint32 {
	if w.quotients == nil {
		read := w.kernels.relax(l.rows, steps, w.stats[lo:hi], l.flags)
		return steps[read:]
	}
	for k := lo; k < hi; k++ {
		var row []T
		row, steps = w.relaxOne(l, steps, k)
		if w.sums.Harmonic != nil {
			w.harmonic[k] = w.sumQuotients(row, &w.stats[k])
		}
		if w.columns.quotients != nil {
			addQuotients(w.columns.quotients[:len(w.batch)], row, w.quotients)
		}
	}
	return steps
}

// relaxOne runs the step for row k of a block. It returns the row, which the next
// step may overwrite, and the steps that are left.
func (w *worker[T]) relaxOne(l *layer[T], steps []uint32, k int) (row []T, rest []uint32) {
	read := w.kernels.relax(l.rows, steps, w.stats[k:k+1], l.flags)
	return l.rows[int(steps[stepRow])/laneBytes[T]():][:w.lanes], steps[read:]
}

// sweepColumns sweeps one block of a batch whose columns are summed. The kernel sums
// them in lanes, which are drained into wider totals before they can overflow.
func (w *worker[T]) sweepColumns(l *layer[T], steps []uint32, lo, hi uint32) {
	rows := int(hi - lo)
	safe := int(min(uint32(unreached[T]())/max(w.limit, 1), blockPlaces))
	for k := 0; k < rows; k += safe {
		steps = w.relaxBatch(l, steps, k, min(k+safe, rows))
		w.kernels.drain(w.columns.farness, l.row(columnSumRow))
		if l.flags&columnDetail != 0 {
			w.kernels.drain(w.columns.missing, l.row(columnMissingRow))
		}
	}
	w.columns.places += hi - lo
	w.addRows(l, lo, hi)
}

// sweepClasses sweeps one block of a cell that is being flushed.
func (w *worker[T]) sweepClasses(l *layer[T], steps []uint32, lo, hi uint32) {
	if len(w.measures) == 0 {
		w.kernels.relax(l.rows, steps, w.stats[:hi-lo], l.flags)
	} else {
		for place := lo; place < hi; place++ {
			var row []T
			row, steps = w.relaxOne(l, steps, int(place-lo))
			w.keepRow(l, place, row)
		}
	}
	if !w.limited { // with a limit, all sums come from the histograms
		w.addRows(l, lo, hi)
	}
}
