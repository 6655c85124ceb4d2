package multi

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/parallel"
)

// plan is the lanes of a call, in the order in which they fill batches.
type plan struct {
	graph  *graph
	survey *survey // may be nil
	seeds  []uint32
	// With a census, a lane stands for the sources of its seed's class. Without,
	// lane k is source number positions[k].
	census    *census
	positions []uint32
	// idle counts the sources that need no lane.
	idle int
}

func (c *call) sumBytes() float64 {
	if c.ByTarget.Wanted() {
		return float64(c.n) * (batchBytes + tallyBytes)
	}
	return float64(c.n) * batchBytes
}

// sumInBatches serves the sources from first on. One batch must fit.
func (c *call) sumInBatches(ctx context.Context, first int) error {
	sources, spare := c.Sources[first:], c.room()-c.sumBytes()
	repaid := c.served.Add(int64(len(sources))) >= int64(min(sourcesToRepay, c.n/4))
	surveyed := repaid && (c.Components || c.Nearby) && spare >= surveyBytes*float64(c.n)
	if surveyed {
		spare -= surveyBytes * float64(c.n)
	}
	foldSize := foldBytes*float64(c.n) + 4*float64(len(c.graph.sides())*len(c.graph.out.indices))
	// A fold knows nothing of limits, and sums only by target.
	foldable := repaid && (c.Trees || c.Twins) && spare >= foldSize && len(c.blocked) == 0 && !c.limited()
	if foldable && c.BySource.Wanted() != c.ByTarget.Wanted() {
		if served, err := c.sumFolded(ctx, first, surveyed, spare-foldSize); served || err != nil {
			return err
		}
	}
	p, err := c.newPlan(ctx, c.graph, surveyed)
	if err != nil {
		return err
	}
	p.addSources(sources, first, c)
	sums, err := c.runPlan(ctx, p, c.ByTarget, spare, func(done int) { c.report(first + done) })
	if sums == nil || err != nil {
		return err
	}
	return parallel.Ranges(ctx, c.Threads, c.n, vertexGrain, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			sums.addTo(c.ByTarget, i, c.Order.New(uint32(i)), 0)
		}
	})
}

// sumFolded reports whether a fold served the call. Sums by source are those by
// target of searches from all vertices in the reverse graph, which is less work
// if its core has fewer vertices than there are sources.
func (c *call) sumFolded(ctx context.Context, first int, surveyed bool, spare float64) (served bool, err error) {
	g, sources, wanted := c.graph, c.Sources[first:], c.ByTarget
	reversed, count := c.BySource.Wanted(), len(sources)
	if reversed {
		if count < g.n/8 {
			return false, nil
		}
		g, sources, wanted = c.graphOf(!c.Transposed), allVertices(g.n), c.BySource
	}
	f, err := g.fold.get(ctx, func() (*fold, error) { return newFold(ctx, g, c.Shortcuts, c.Threads) })
	if err != nil || f == nil || reversed && f.core.n > count {
		return false, err
	}
	p, err := c.newPlan(ctx, f.core, surveyed)
	if err != nil {
		return false, err
	}
	p.addClasses(f.count(sources, c.Order.ToNew()), len(sources))
	core, err := c.runPlan(ctx, p, wanted, spare, func(done int) {
		c.report(first + int(uint64(done)*uint64(count)/uint64(len(sources))))
	})
	if err != nil {
		return false, err
	}
	lowest, end := 0, g.n
	if reversed {
		lowest, end = first, len(c.Sources)
	}
	return true, parallel.Ranges(ctx, c.Threads, end-lowest, vertexGrain, func(_, lo, hi int) {
		for i := lowest + lo; i < lowest+hi; i++ {
			v := uint32(i)
			if reversed {
				v = c.Sources[i]
			}
			p.census.unfold(c.Order.New(v), core, wanted, i)
		}
	})
}

func (c *call) newPlan(ctx context.Context, g *graph, surveyed bool) (p *plan, err error) {
	p = &plan{graph: g}
	if surveyed {
		p.survey, err = g.survey.get(ctx, func() (*survey, error) { return newSurvey(ctx, g, c.Shortcuts) })
	}
	return p, err
}

// addSources gives a lane to each source that has an arc. They are numbered from first.
func (p *plan) addSources(sources []uint32, first int, c *call) {
	keys := make([]uint64, 0, len(sources))
	for k, source := range sources {
		key, v := uint64(first+k), c.Order.New(source)
		if p.survey != nil {
			key |= uint64(p.survey.rank[v]) << 32
		}
		if p.graph.out.degree(v) > 0 {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	p.seeds, p.positions, p.idle = make([]uint32, len(keys)), make([]uint32, len(keys)), len(sources)-len(keys)
	for lane, key := range keys {
		p.seeds[lane], p.positions[lane] = c.Order.New(c.Sources[uint32(key)]), uint32(key)
	}
}

// addClasses gives a lane to each class with a source that can leave it.
func (p *plan) addClasses(sources *census, count int) {
	p.census, p.idle, p.seeds = sources, count, make([]uint32, 0, min(count, p.graph.n))
	for x := range uint32(p.graph.n) {
		if p.survey != nil {
			x = p.survey.sequence[x]
		}
		if weight := sources.class[x].total(); weight > 0 && p.graph.out.degree(x) > 0 {
			p.seeds, p.idle = append(p.seeds, x), p.idle-weight
		}
	}
	// A batch counts its lanes once for each depth at which it has sources. In a
	// small world that costs more than parting neighbours does.
	if p.survey == nil || !p.survey.deep {
		p.seeds = groupBy(p.seeds, maxHeight+1, func(x uint32) uint32 {
			depth := maxHeight
			for sources.class[x][depth] == 0 {
				depth--
			}
			return uint32(maxHeight - depth)
		})
	}
}

// worker runs one batch after another.
type worker struct {
	*batch
	sink sumSink
}

// runPlan runs as many batches at once as there are threads and as fit in one
// batch's memory plus spare. It returns the sums by target, if any are wanted.
func (c *call) runPlan(ctx context.Context, p *plan, byTarget backend.Sums, spare float64, report func(done int)) (*tally, error) {
	batches := (len(p.seeds) + width - 1) / width
	workers := make([]*worker, max(1, min(batches, c.Threads, 1+int(spare/c.sumBytes()))))
	ready := func(k int) *worker {
		if workers[k] == nil {
			workers[k] = c.newWorker(p, byTarget, (c.Threads+k)/len(workers))
		}
		return workers[k]
	}
	progress := counter{done: p.idle, report: report}
	err := parallel.For(ctx, len(workers), batches, func(k, task int) {
		// A batch fails only if ctx ends, which For reports.
		if sources, err := ready(k).sum(ctx, p, task*width, min(len(p.seeds), (task+1)*width)); err == nil {
			progress.add(sources)
		}
	})
	if err != nil {
		return nil, err
	}
	sums := ready(0).sink.byTarget
	workers = slices.DeleteFunc(workers, func(w *worker) bool { return w == nil })
	for _, w := range workers {
		w.release()
	}
	if sums == nil {
		return nil, nil
	}
	return sums, parallel.Ranges(ctx, c.Threads, p.graph.n, vertexGrain, func(_, lo, hi int) {
		for _, w := range workers[1:] {
			sums.merge(w.sink.byTarget, lo, hi)
		}
	})
}

func (c *call) newWorker(p *plan, byTarget backend.Sums, threads int) *worker {
	w := &worker{p.graph.takeBatch(&c.rules, threads), sumSink{kernels: &c.Engine.kernels, threads: make([]sumSpace, threads)}}
	var slots []uint32
	if p.census != nil {
		slots = p.census.slots
	} else {
		w.sink.bySource = c.BySource
	}
	if byTarget.Wanted() {
		w.sink.byTarget = newTally(p.graph.n, byTarget.Harmonic != nil, slots)
	}
	return w
}

// sum runs lanes lo to hi of p, and returns the number of sources that they stand for.
func (w *worker) sum(ctx context.Context, p *plan, lo, hi int) (sources int, err error) {
	seeds, classes := p.seeds[lo:hi], []profile(nil)
	if p.census == nil {
		sources = len(seeds)
	} else {
		classes = p.census.class
		for _, x := range seeds {
			sources += classes[x].total()
		}
	}
	w.sink.setWeights(seeds, classes)
	if w.sink.bySource.Wanted() {
		w.sink.positions = p.positions[lo:hi]
	}
	err = w.run(ctx, seeds, nil, p.survey.scope(p.graph, seeds), &w.sink)
	w.sink.flush()
	return sources, err
}
