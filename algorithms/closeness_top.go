package algorithms

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/boolblas/boolblas/internal/notice"
	"github.com/boolblas/boolblas/semiring"
)

const (
	// topBatch is how many vertices a round measures, unless k is more.
	topBatch = 512
	// topBatches is how many batches a full run must have for rounds to pay.
	topBatches = 16
	// firstLevels is how many levels are bounded before the first round.
	firstLevels = 3
	// sharedGain is about how much less a search costs when all of them run.
	sharedGain = 8
	// topBytes is the memory of pruning for each vertex: 120 for the bounds, and the rest
	// for the batch that measures a round.
	topBytes = 360
	// dropped is the ceiling of a vertex that is measured or beaten.
	dropped = -1
)

// TopCloseness returns what [Closeness] and then [Centrality.Top] would, with
// far fewer searches on most graphs: it skips each vertex whose score is proved
// to be below the k-th. Ranking by harmonic sums implies o.Harmonic. With
// o.Vertices, o.MaxDepth or a small memory budget nothing is skipped. The total that o.Progress is told
// may change between calls.
func TopCloseness(ctx context.Context, a *semiring.Matrix, k int, by Ranking, o ClosenessOptions) (*Centrality, error) {
	if err := by.check(k); err != nil {
		return nil, err
	}
	o.Harmonic = o.Harmonic || by.Harmonic
	t := topSearch{a: a, k: k, by: by, options: o, batch: topBatch}
	return t.run(ctx)
}

func (t *topSearch) run(ctx context.Context) (*Centrality, error) {
	o, n := t.options, t.a.Rows().Len()
	if o.Vertices == nil && o.MaxDepth == nil && t.k > 0 && max(t.k, t.batch) <= n/topBatches && t.fits(ctx) {
		finished, err := t.prune(ctx)
		if err != nil {
			return nil, err
		}
		if finished {
			t.progress(t.searches, t.searches)
			return t.best, nil
		}
	}
	all, err := t.measure(ctx, o.Vertices, 0)
	if err != nil {
		return nil, err
	}
	return all.top(t.k, t.by), nil
}

type topSearch struct {
	a        *semiring.Matrix
	k        int
	by       Ranking
	options  ClosenessOptions
	batch    int
	searches int // run so far
	best     *Centrality
}

// fits reports whether the budget has room for pruning. If not, it tells the context's listener.
func (t *topSearch) fits(ctx context.Context) bool {
	need := topBytes * int64(t.a.Rows().Len())
	if need > t.a.MaxMemory() {
		notice.Send(ctx, notice.Dropped{Shortcut: "skipping vertices that cannot be in the top", Budget: need})
	}
	return need <= t.a.MaxMemory()
}

// prune measures the most promising vertices, and drops those that they beat,
// round by round. It gives up if measuring all would be faster.
func (t *topSearch) prune(ctx context.Context) (finished bool, err error) {
	n := t.a.Rows().Len()
	reach, err := boundReach(ctx, t.a, !t.options.Outward)
	if err != nil {
		return false, err
	}
	counted, err := newWalks(ctx, t.a, !t.options.Outward)
	defer counted.close()
	if err != nil {
		return false, err
	}
	bounds, left := newCeilings(counted, reach, t.by), allVertices(n)
	ceiling, size := make([]float64, n), max(t.k, t.batch)
	higher := func(v, w uint32) int { return cmp.Or(cmp.Compare(ceiling[w], ceiling[v]), cmp.Compare(v, w)) }
	deeper := true
	deepen := func(length int64) (err error) {
		for deeper && bounds.length < length {
			if deeper, err = bounds.deepen(ctx, left); err != nil {
				return err
			}
		}
		for _, v := range left {
			ceiling[v] = bounds.of(v)
		}
		return nil
	}
	if err := deepen(firstLevels); err != nil {
		return false, err
	}
	batch := first(size, left, higher)
	for round := 0; len(batch) > 0; round++ {
		c, err := t.measure(ctx, batch, len(left)-len(batch))
		if err != nil {
			return false, err
		}
		t.keep(c)
		if len(batch) == len(left) {
			break
		}
		floor, before := t.by.score(t.best, t.k-1), len(left)
		beaten, err := t.beatenNear(ctx, c, reach, floor)
		if err != nil {
			return false, err
		}
		for _, v := range slices.Concat(batch, beaten) {
			ceiling[v] = dropped
		}
		for {
			left = slices.DeleteFunc(left, func(v uint32) bool { return ceiling[v] < floor })
			if !deeper || len(left) <= 4*size {
				break
			}
			if err := deepen(bounds.length + 1); err != nil {
				return false, err
			}
		}
		stalled := round > 0 && before-len(left) < max(2*len(batch), before/8)
		switch many := len(left) > n/sharedGain; {
		case many && (stalled || t.by.Harmonic || n-min(reach.below, reach.above) > n/2):
			return false, nil
		case stalled || len(left) <= 2*size:
			batch = left
		case many: // the ceilings say little here, so try all over the core
			batch = pick(left, sample(len(left), size, uint64(round)))
		default:
			batch = first(size, left, higher)
		}
	}
	return true, nil
}

// measure is Closeness of the vertices, with others still to be decided.
func (t *topSearch) measure(ctx context.Context, vertices []uint32, others int) (*Centrality, error) {
	o, before := t.options, t.searches
	o.Vertices = vertices
	o.Progress = func(done, total int) { t.progress(before+done, before+total+others) }
	t.searches += len(vertices)
	return Closeness(ctx, t.a, o)
}

func (t *topSearch) progress(done, total int) {
	if t.options.Progress != nil {
		t.options.Progress(done, total)
	}
}

// keep merges c into the best rows so far.
func (t *topSearch) keep(c *Centrality) {
	both := *c
	if b := t.best; b != nil {
		both.Vertices, both.Reached = slices.Concat(b.Vertices, c.Vertices), slices.Concat(b.Reached, c.Reached)
		both.Farness, both.Harmonic = slices.Concat(b.Farness, c.Farness), slices.Concat(b.Harmonic, c.Harmonic)
	}
	t.best = both.top(t.k, t.by)
}

// beatenNear returns vertices that must score below floor because one of c, close
// by, scores far below it: within a strong component whose vertices reach r
// others, one step lowers farness by at most r+1.
func (t *topSearch) beatenNear(ctx context.Context, c *Centrality, reach reachBounds, floor float64) ([]uint32, error) {
	if t.by.Harmonic {
		return nil, nil
	}
	byRadius, widest := map[int][]uint32{}, 0
	for row, v := range c.Vertices {
		r, farness := uint64(c.Reached[row]), c.Farness[row]
		radius := sort.Search(int(farness/(r+1)), func(d int) bool {
			return t.by.Convention.score(float64(r), float64(farness-uint64(d)*(r+1)), c.GraphSize) >= floor
		}) - 1
		if radius > 0 && reach.inCore(v) {
			byRadius[radius], widest = append(byRadius[radius], v), max(widest, radius)
		}
	}
	if widest == 0 {
		return nil, nil
	}
	// One wave covers all the balls: each centre joins when its radius is left.
	frontier, covered := t.a.NewVector(), t.a.NewVector()
	defer frontier.Close()
	defer covered.Close()
	step := semiring.Not(covered).Replace()
	if !t.options.Outward {
		step = step.Transposed()
	}
	loop := semiring.NewLoop(ctx)
	for radius := widest; radius > 0; radius-- {
		loop.Set(frontier, byRadius[radius]...)
		loop.VxM(frontier, frontier, t.a, step)
		loop.Or(covered, covered, frontier)
	}
	beaten := loop.AppendIndices(nil, covered)
	return slices.DeleteFunc(beaten, func(v uint32) bool { return !reach.inCore(v) }), loop.Err()
}
