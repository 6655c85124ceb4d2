package semiring

import (
	"context"
	"errors"
	"io"
	"math/bits"

	"github.com/boolblas/boolblas/internal/dependency"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/internal/memory"
)

const (
	// brandesWidth is the most lanes of a batch.
	brandesWidth = 32
	// brandesLaneBytes is the memory of one lane for each vertex: three floats, and at
	// worst an entry of a saved level and a gathered number.
	brandesLaneBytes = 3*8 + 12 + 16
	// brandesVertexBytes is the memory for each vertex that the lanes share.
	brandesVertexBytes = 2*8 + 3*8 + dependency.WideBytes
)

// brandes runs [fastpath.Dependencies] from single steps, for a backend that does
// not fuse them. Each lane of its batches is one search.
type brandes struct {
	a    *Matrix
	d    *fastpath.Dependencies
	loop *Loop

	frontier, visited, found *Batch
	// paths is σ. On the way down, carried is what a vertex passes on: σ times its
	// copies. On the way up it is c, and sum collects it from the level below.
	paths, carried, sum *Numbers[float64]
	targets, copies     *Numbers[float64]

	// saved holds the bits of level d from index starts[d] to starts[d+1].
	saved    Entries
	starts   []int
	gathered []Element[float64]
	wide     *dependency.Wide
}

func dependenciesBySteps(ctx context.Context, a *Matrix, d *fastpath.Dependencies) (err error) {
	n, budget := float64(a.rows.Len()), a.layout.MaxMemory
	if err := memory.Check("counting paths", (brandesVertexBytes+brandesLaneBytes)*n, budget); err != nil {
		return err
	}
	width := min(len(d.Sources), int(min(brandesWidth, (float64(budget)/n-brandesVertexBytes)/brandesLaneBytes)))
	floats := func(width int) *Numbers[float64] { return NewNumbers(a.rows, width, 0.0) }
	b := brandes{
		a: a, d: d, loop: NewLoop(ctx),
		frontier: a.NewBatch(width), visited: a.NewBatch(width), found: a.NewBatch(width),
		paths: floats(width), carried: floats(width), sum: floats(width), targets: floats(1), copies: floats(1),
	}
	defer func() {
		for _, c := range []io.Closer{b.frontier, b.visited, b.found, b.paths, b.carried, b.sum, b.targets, b.copies} {
			err = errors.Join(err, c.Close())
		}
	}()
	b.loop.Check(b.targets.Write(0, d.Targets))
	b.loop.Check(b.copies.Write(0, d.Copies))
	for first := 0; first < len(d.Sources); first += width {
		end := min(first+width, len(d.Sources))
		if b.countPaths(d.Sources[first:end]) {
			b.addDependencies(first)
		} else {
			b.addWide(ctx, first, end)
		}
		if err := b.loop.Err(); err != nil {
			return err
		}
		if d.Progress != nil {
			d.Progress(end)
		}
	}
	return nil
}

// countPaths fills paths and saves the levels. It reports whether the counts stayed
// in the range of a float.
func (b *brandes) countPaths(sources []uint32) bool {
	loop := b.loop
	b.saved.Indices, b.saved.Lanes, b.starts = b.saved.Indices[:0], b.saved.Lanes[:0], append(b.starts[:0], 0)
	loop.Clear(b.frontier, b.visited)
	for lane, source := range sources {
		loop.Check(b.frontier.Set(lane, source))
	}
	loop.Put(b.carried, Const(dependency.OnePath), Mask(b.frontier))
	for loop.Any(b.frontier) {
		loop.Or(b.visited, b.visited, b.frontier)
		loop.Check(b.frontier.AppendEntries(&b.saved))
		b.starts = append(b.starts, len(b.saved.Indices))
		if b.depth() == b.d.MaxDepth {
			break
		}
		loop.VxM(b.frontier, b.frontier, b.a, PlusFirst(b.paths, b.carried), Not(b.visited).Replace())
		loop.Compute(b.carried, b.paths, Times, b.copies, Mask(b.frontier))
	}
	return loop.Reduce(Max, b.carried, Mask(b.visited)).Float64() <= dependency.MostPaths
}

func (b *brandes) depth() int { return len(b.starts) - 2 }

// addDependencies goes back up the levels of the searches from source first on.
func (b *brandes) addDependencies(first int) {
	loop, level, below := b.loop, b.frontier, b.visited
	loop.Clear(below)
	for depth := b.depth(); depth > 0 && loop.Err() == nil; depth-- {
		lo, hi := b.starts[depth], b.starts[depth+1]
		entries := Entries{Indices: b.saved.Indices[lo:hi], Lanes: b.saved.Lanes[lo:hi]}
		loop.Clear(level)
		loop.Check(level.SetEntries(entries))

		loop.MxV(b.found, b.a, below, PlusFirst(b.sum, b.carried), Mask(level).Replace())
		loop.Compute(b.sum, b.sum, Times, b.copies, Mask(b.found))
		loop.Compute(b.carried, b.targets, DividedBy, b.paths, Mask(level))
		loop.Compute(b.carried, b.carried, Plus, b.sum, Mask(b.found))
		loop.Compute(b.sum, b.sum, Times, b.paths, Mask(b.found))

		b.record(first, entries)
		level, below = below, level
	}
}

// record feeds the sinks one level, whose dependencies are in sum.
func (b *brandes) record(first int, level Entries) {
	var err error
	b.gathered, err = b.sum.Gather(b.gathered[:0], b.found)
	b.loop.Check(err)
	for _, e := range b.gathered {
		b.d.Sums[e.Index] += b.d.Weights[first+int(e.Lane)] * e.Value
	}
	for k, v := range level.Indices {
		for lanes := level.Lanes[k]; lanes != 0; lanes &= lanes - 1 {
			source := first + bits.TrailingZeros64(lanes)
			b.d.Arrivals[v] += b.d.Weights[source]
			b.d.Reach[source] += b.d.Targets[v]
		}
	}
}

// addWide repeats some searches on the host, with counts of unlimited range.
func (b *brandes) addWide(ctx context.Context, first, end int) {
	if b.wide == nil {
		b.wide = dependency.NewWide(b.a.host)
	}
	for k := first; k < end && b.loop.Err() == nil; k++ {
		b.loop.Check(b.wide.Add(ctx, b.d, k))
	}
}
