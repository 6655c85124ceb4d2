package cuda

import (
	"cmp"
	"context"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/internal/memory"
)

// batches is one call of FixedPointEach or SumWeighted. It has device memory of
// its own, so that it leaves the device to others while it calls the user back.
type batches struct {
	*loaded
	searches backend.WeightedSearches
	// useLevels is the Levels of a [backend.Searches], and levels its argument.
	useLevels func(k int, levels []int32) error
	levels    []int32

	side    side
	width   int
	memory  arena
	args    multiArgs
	targets targets

	// packedLevels holds the levels of the last batch that has finished.
	packedLevels driver.Pointer
	packing      packing
}

// FixedPointEach implements [backend.EachFuser].
func (l *loaded) FixedPointEach(ctx context.Context, s backend.Searches) error {
	r := batches{loaded: l, useLevels: s.Levels}
	r.searches = backend.WeightedSearches{Walk: s.Walk, BySource: s.BySource, ByTarget: s.ByTarget, Progress: s.Progress}
	positions := rising(len(s.Sources))
	if s.Levels == nil {
		// Neighbours in the stored order share a batch, and so their frontiers
		// share slice sets.
		stored := func(position int) uint32 { return l.layout.Rows.Order.New(s.Sources[position]) }
		slices.SortFunc(positions, func(a, b int) int { return cmp.Compare(stored(a), stored(b)) })
		return r.run(ctx, positions)
	}
	if err := memory.Check("the levels of one search", 4*float64(l.host.Rows()), l.layout.MaxMemory); err != nil {
		return err
	}
	r.levels = make([]int32, l.host.Rows())
	return r.run(ctx, positions)
}

func rising(count int) []int {
	positions := make([]int, count)
	for k := range positions {
		positions[k] = k
	}
	return positions
}

// run searches from the sources at some positions, in that order. Algorithm 5 only
// pushes, so forced pulls are left to single steps, which run on the device too.
func (r *batches) run(ctx context.Context, positions []int) (err error) {
	if r.searches.Direction == backend.Pull || !r.square() {
		return backend.ErrSkip
	}
	r.side, err = r.prepare(ctx, r.searches.Transposed, backend.Push)
	if err != nil {
		return err
	}
	if err := r.allocate(ctx); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, r.b.context.Release(r.memory.free)) }()

	// The device runs a batch while the host delivers the one before.
	var finished []int
	done := 0
	for batch := range slices.Chunk(positions, r.width) {
		if err := r.b.context.Do(ctx, func(s *driver.Session) { r.start(s, batch) }); err != nil {
			return err
		}
		if err := r.deliver(ctx, finished, done); err != nil {
			return err
		}
		if err := r.b.context.Do(ctx, func(s *driver.Session) { r.finish(s, batch) }); err != nil {
			return err
		}
		finished = batch
		done += len(batch)
	}
	if err := r.deliver(ctx, finished, done); err != nil {
		return err
	}
	return r.b.context.Do(ctx, func(s *driver.Session) {
		r.args.byTarget.addTo(s, &r.searches.ByTarget, r.targets.count, r.targets.places())
	})
}

// start launches the searches of one batch, and does not wait for them.
func (r *batches) start(s *driver.Session, batch []int) {
	sources := make([]uint32, len(batch))
	for lane, position := range batch {
		sources[lane] = r.side.from.Order.New(r.searches.Sources[position])
	}
	r.b.steps.flush(s) // they may write the blocked vertices
	w := &r.args.walk
	w.sourceCount, w.resume = uint32(len(sources)), 0
	driver.Upload(s, w.sources, sources)
	r.uploadWeights(s, batch)
	r.args.bySource.clear(s, int64(len(sources)))
	r.launch(s)
}

func (r *batches) launch(s *driver.Session) {
	args := r.args
	driver.Launch(s, r.b.multi, r.side.warps(), &args)
}

// finish runs a batch to its end, and takes its sums by source.
func (r *batches) finish(s *driver.Session, batch []int) {
	end, _ := finishWalk(s, &r.args.walk, r.launch)
	r.args.bySource.addTo(s, &r.searches.BySource, len(batch), slices.Values(batch))
	if r.useLevels == nil {
		return
	}
	n := r.side.from.Len
	r.packing = packingFor(n, end.level)
	driver.Launch(s, r.b.pack, warpsFor(r.packing.rowBytes()/4), &packArgs{
		layout: r.args.layout, levelPlanes: r.args.levelPlanes, toNew: r.b.orders.toNew(s, r.side.from.Order),
		packedLevels: r.packedLevels, n: uint32(n), searches: uint32(len(batch)), level: end.level,
	})
	s.Wait()
}

// deliver calls the user back for a batch that has finished, if there is one.
func (r *batches) deliver(ctx context.Context, batch []int, done int) error {
	for lane := 0; r.useLevels != nil && lane < len(batch); lane++ {
		row := r.packedLevels.Plus(int64(lane) * r.packing.rowBytes())
		if err := r.b.context.Do(ctx, func(s *driver.Session) { r.packing.receive(s, r.levels, row) }); err != nil {
			return err
		}
		if err := r.useLevels(batch[lane], r.levels); err != nil {
			return err
		}
	}
	if len(batch) > 0 && r.searches.Progress != nil {
		r.searches.Progress(done)
	}
	return nil
}
