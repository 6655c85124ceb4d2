package algorithms

import (
	"context"
	"fmt"
	"math"
	"weak"

	"github.com/boolblas/boolblas/internal/distsum"
	"github.com/boolblas/boolblas/internal/reuse"
	"github.com/boolblas/boolblas/internal/split"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/vector"
)

// PartialCloseness is what the searches from some vertices add to the closeness
// of all. Parts that were computed apart, on any backends and machines, merge
// into exactly what [Closeness] returns, because all sums are integers.
//
// A part is bound to its graph and options. Get one from [NewPartialCloseness]
// or [ReadPartialCloseness]. It is not safe for concurrent use.
type PartialCloseness struct {
	// Sources are the vertices whose searches are in Sums.
	Sources *vector.Vector
	// Sums has an element for each vertex. To merge parts by other means than
	// Merge, add these and unite Sources.
	Sums semiring.Sums

	task task
	// checked is a matrix that is known to have the task's fingerprint.
	checked weak.Pointer[matrix.Matrix]
}

// partialScratch holds the sums of finished calls of Add, so that a run in many chunks leaves
// no garbage.
var partialScratch reuse.Pool[semiring.Sums]

// task is what parts must agree on.
type task struct {
	Graph             fingerprint
	Vertices          uint32
	MaxDepth          uint32
	Outward, Harmonic bool
}

// NewPartialCloseness returns a part with no sources for the graph m. It takes
// Outward, Harmonic and MaxDepth from o, whose Vertices must be nil.
func NewPartialCloseness(ctx context.Context, m *matrix.Matrix, o ClosenessOptions) (*PartialCloseness, error) {
	if err := checkSquare(m); err != nil {
		return nil, err
	}
	t := task{Vertices: uint32(m.Rows()), MaxDepth: math.MaxInt32, Outward: o.Outward, Harmonic: o.Harmonic}
	if o.Vertices != nil {
		return nil, fmt.Errorf("%w: a partial closeness is over all vertices, so Vertices must be nil", semiring.ErrArgument)
	}
	if o.MaxDepth != nil {
		if *o.MaxDepth < 0 {
			return nil, fmt.Errorf("%w: MaxDepth is %d", semiring.ErrArgument, *o.MaxDepth)
		}
		t.MaxDepth = uint32(min(*o.MaxDepth, math.MaxInt32))
	}
	var err error
	if t.Graph, err = fingerprintOf(ctx, m); err != nil {
		return nil, err
	}
	return (&PartialCloseness{task: t, checked: weak.Make(m)}).Empty(), nil
}

func checkSquare(m *matrix.Matrix) error {
	if m == nil {
		return fmt.Errorf("%w: the matrix is nil", semiring.ErrArgument)
	}
	if m.Rows() != m.Cols() {
		return fmt.Errorf("%w: a graph is a square matrix, not a %v", semiring.ErrSize, m)
	}
	return nil
}

// SplitSources divides the vertices of m into shares of equal size and about
// equal work. Each is made of regions of the graph, since searches that start
// close together share more of their work. The split depends on m alone.
func SplitSources(ctx context.Context, m *matrix.Matrix, shares int) ([][]uint32, error) {
	if err := checkSquare(m); err != nil {
		return nil, err
	}
	if shares < 1 || shares > split.MaxShares {
		return nil, fmt.Errorf("%w: %d shares; there must be 1 to %d", semiring.ErrArgument, shares, split.MaxShares)
	}
	order, err := split.Order(ctx, m)
	if err != nil {
		return nil, err
	}
	all := make([][]uint32, shares)
	for k := range all {
		all[k] = split.Share(order, k, shares)
	}
	return all, nil
}

// Empty returns a part with no sources, for the same graph and options.
func (p *PartialCloseness) Empty() *PartialCloseness {
	n := int(p.task.Vertices)
	sources, _ := vector.New(n) // n is the size of a matrix
	return &PartialCloseness{Sources: sources, Sums: newSums(n, p.task.Harmonic), task: p.task, checked: p.checked}
}

// Options returns the options that p is bound to.
func (p *PartialCloseness) Options() ClosenessOptions {
	o := ClosenessOptions{Outward: p.task.Outward, Harmonic: p.task.Harmonic}
	if p.task.MaxDepth != math.MaxInt32 {
		o.MaxDepth = new(int(p.task.MaxDepth))
	}
	return o
}

// Add runs the searches from sources on a, which holds p's graph, and adds them
// to p. None may be in p already. After an error p is as it was. If progress is
// not nil, it is told how many searches are done, of how many.
func (p *PartialCloseness) Add(ctx context.Context, a *semiring.Matrix, sources []uint32, progress func(done, total int)) error {
	if err := p.checkShape(); err != nil {
		return err
	}
	if err := checkFingerprint(ctx, a.Host(), p.task.Graph, &p.checked); err != nil {
		return err
	}
	added, err := newSources(p.Sources, sources)
	if err != nil {
		return err
	}
	// The sums of a call that fails hold anything, so they are kept apart until it ends.
	fresh := partialScratch.Get()
	if fresh == nil {
		fresh = new(semiring.Sums)
	}
	defer partialScratch.Put(fresh)
	distsum.Reset(fresh, newSums(0, p.task.Harmonic), p.Sources.Len())
	err = semiring.FixedPointEach(ctx, a, semiring.Searches{
		Sources: sources, Transposed: p.task.Outward, MaxDepth: p.Options().MaxDepth,
		ByTarget: *fresh, Progress: outOf(progress, len(sources)),
	})
	if err != nil {
		return err
	}
	return p.unite(added, fresh)
}

// unite adds the sums of some sources, unless p has one of those already.
func (p *PartialCloseness) unite(sources *vector.Vector, sums *semiring.Sums) error {
	if err := uniteSources(p.Sources, sources); err != nil {
		return err
	}
	distsum.Merge(&p.Sums, sums, 0, p.Sources.Len())
	return nil
}

// checkShape guards against a part that no constructor made, or whose fields
// were replaced.
func (p *PartialCloseness) checkShape() error {
	if p == nil || p.Sources == nil {
		return fmt.Errorf("%w: a part must come from NewPartialCloseness or ReadPartialCloseness", semiring.ErrArgument)
	}
	n := int(p.task.Vertices)
	harmonic := 0
	if p.task.Harmonic {
		harmonic = n
	}
	if p.Sources.Len() != n || len(p.Sums.Reached) != n || len(p.Sums.Farness) != n || len(p.Sums.Harmonic) != harmonic {
		return fmt.Errorf("%w: the fields of a part for %d vertices have other lengths", semiring.ErrSize, n)
	}
	return nil
}

// Merge adds q to p. A part from another graph or with other options is a
// [semiring.ErrForeign], and a source that both hold a [semiring.ErrArgument].
// After an error p is as it was.
func (p *PartialCloseness) Merge(q *PartialCloseness) error {
	if err := p.checkShape(); err != nil {
		return err
	}
	if err := q.checkShape(); err != nil {
		return err
	}
	if cause := p.task.difference(q.task); cause != "" {
		return fmt.Errorf("%w: the sums are for %s", semiring.ErrForeign, cause)
	}
	return p.unite(q.Sources, &q.Sums)
}

// difference says how other differs from t, or nothing.
func (t task) difference(other task) string {
	switch {
	case t.Graph != other.Graph || t.Vertices != other.Vertices:
		return "another graph"
	case t.Outward != other.Outward:
		return "the other direction"
	case t.MaxDepth != other.MaxDepth:
		return "another depth limit"
	case t.Harmonic && !other.Harmonic:
		return "a run without harmonic centrality"
	case !t.Harmonic && other.Harmonic:
		return "a run with harmonic centrality"
	}
	return ""
}

// Centrality returns the result, which shares p's memory. It is an error if a
// vertex is still missing from p's sources.
func (p *PartialCloseness) Centrality() (*Centrality, error) {
	if err := p.checkShape(); err != nil {
		return nil, err
	}
	if err := checkComplete(p.Sources); err != nil {
		return nil, err
	}
	n := p.Sources.Len()
	return newCentrality(n, allVertices(n), p.Sums), nil
}
