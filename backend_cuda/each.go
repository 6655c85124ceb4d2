package cuda

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// batches is one call of FixedPointEach. It has device memory of its own, so
// that it leaves the device to others while it calls the user back.
type batches struct {
	*loaded
	side     side
	searches backend.Searches
	width    int
	args     multiArgs
	memory   arena
}

// FixedPointEach implements [backend.EachFuser]. Algorithm 5 only pushes, so
// forced pulls are left to single steps, which run on the device too.
func (l *loaded) FixedPointEach(ctx context.Context, searches backend.Searches) (err error) {
	if searches.Direction == backend.Pull || !l.square() {
		return backend.ErrSkip
	}
	r := batches{loaded: l, searches: searches}
	var levels []int32
	if searches.Levels != nil {
		if err := memory.Check("the levels of one search", 4*float64(l.host.Rows()), l.layout.MaxMemory); err != nil {
			return err
		}
		levels = make([]int32, l.host.Rows())
	}
	if r.side, err = l.prepare(ctx, searches.Transposed, backend.Push); err != nil {
		return err
	}
	if err := r.allocate(ctx); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, l.b.context.Release(r.memory.free)) }()

	done := 0
	for positions := range slices.Chunk(r.schedule(), r.width) {
		if err := l.b.context.Do(ctx, func(s *driver.Session) { r.run(s, positions) }); err != nil {
			return err
		}
		if err := r.deliverLevels(ctx, positions, levels); err != nil {
			return err
		}
		if done += len(positions); searches.Progress != nil {
			searches.Progress(done)
		}
	}
	return l.b.context.Do(ctx, r.collectByTarget)
}

// schedule returns the positions of the sources in the order in which to run
// them. Unless Levels fixes it, neighbours in the stored order share a batch,
// and so their frontiers share slice sets.
func (r *batches) schedule() []int {
	positions := make([]int, len(r.searches.Sources))
	for k := range positions {
		positions[k] = k
	}
	if r.searches.Levels == nil {
		slices.SortFunc(positions, func(a, b int) int { return cmp.Compare(r.source(a), r.source(b)) })
	}
	return positions
}

func (r *batches) source(position int) uint32 {
	return r.side.from.Order.New(r.searches.Sources[position])
}

// allocate halves κ until a batch fits. Below one word for a vertex, that
// saves only levels.
func (r *batches) allocate(ctx context.Context) error {
	for r.width = min(r.options.BatchWidth, len(r.searches.Sources)); ; r.width = (r.width + 1) / 2 {
		err := r.b.build(ctx, &r.memory, r.allocateWidth)
		if !errors.Is(err, errs.Memory) || r.width == 1 || r.width <= 64 && r.searches.Levels == nil {
			return err
		}
	}
}

func (r *batches) sets() int { return (r.side.from.Len + bvss.Sigma - 1) / bvss.Sigma }

func (r *batches) allocateWidth(s *driver.Session, a *arena) {
	const what = "a batch of searches"
	sets, width, words := int64(r.sets()), int64(r.width), int64(r.width+63)/64
	bits := func(elements int64) driver.Pointer { return a.alloc(s, what, 8*words*elements) }
	r.args = multiArgs{
		walk: r.walk(&r.side, r.searches.Walk), visited: bits(bvss.Sigma * sets), marks: bits(bvss.Sigma * sets),
		frontier: bits(bvss.Sigma * sets), activeSets: bits(sets), dirtySets: a.alloc(s, what, 4*wordsFor(r.sets())),
		bySource: allocateSums(s, a, r.searches.BySource, width),
		byTarget: allocateSums(s, a, r.searches.ByTarget, bvss.Sigma*sets),
		words:    uint32(words), columnStride: uint32(sets), setStride: 1, tracking: flag(!r.options.NoSetTracking),
	}
	r.args.byTarget.clear(s, bvss.Sigma*sets)
	if r.options.NoReindexing {
		r.args.columnStride, r.args.setStride = 1, bvss.Sigma
	}
	if r.searches.BySource.Wanted() {
		r.args.foundBySource = a.alloc(s, what, 4*64*words)
	}
	w := &r.args.walk
	w.control = a.alloc(s, what, int64(unsafe.Sizeof(control{})))
	w.queue, w.sources = a.alloc(s, what, 4*r.side.virtuals), a.alloc(s, what, 4*width)
	if r.searches.Levels != nil {
		w.levels = a.alloc(s, what, 4*width*int64(r.side.from.Len))
	}
}

// run searches from one batch of sources.
func (r *batches) run(s *driver.Session, positions []int) {
	sources := make([]uint32, len(positions))
	for lane, position := range positions {
		sources[lane] = r.source(position)
	}
	w := &r.args.walk
	w.sourceCount = uint32(len(sources))
	driver.Upload(s, w.sources, sources)
	r.args.bySource.clear(s, int64(len(sources)))
	runWalk(s, r.b.multi, r.side.warps(1), &r.args, w)
	r.args.bySource.addTo(s, r.searches.BySource, len(sources), func(lane int) int { return positions[lane] })
}

func (r *batches) deliverLevels(ctx context.Context, positions []int, levels []int32) (err error) {
	for lane := 0; r.searches.Levels != nil && lane < len(positions) && err == nil; lane++ {
		from := r.args.walk.levels.Plus(4 * int64(lane) * int64(len(levels)))
		if err = r.b.context.Do(ctx, func(s *driver.Session) { driver.Download(s, levels, from) }); err == nil {
			err = r.searches.Levels(positions[lane], levels)
		}
	}
	return err
}

// collectByTarget undoes getVI and the order.
func (r *batches) collectByTarget(s *driver.Session) {
	space, sets := r.side.from, r.sets()
	r.args.byTarget.addTo(s, r.searches.ByTarget, bvss.Sigma*sets, func(stored int) int {
		if !r.options.NoReindexing {
			stored = stored%sets*bvss.Sigma + stored/sets
		}
		if stored >= space.Len {
			return padding
		}
		return int(space.Order.Old(uint32(stored)))
	})
}
