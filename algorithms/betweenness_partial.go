package algorithms

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"weak"

	"github.com/boolblas/boolblas/internal/checked"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/vector"
)

// PartialBetweenness is what the searches from some vertices add to the betweenness
// of all. Parts that were computed apart, on any backends and machines, merge into
// what [Betweenness] returns, but for rounding.
//
// A part is bound to its graph and options. Get one from [NewPartialBetweenness]
// or [ReadPartialBetweenness]. It is not safe for concurrent use.
type PartialBetweenness struct {
	// Sources are the vertices whose searches are in Sums.
	Sources *vector.Vector
	// Sums has an element for each vertex, and counts ordered pairs. To merge parts
	// by other means than Merge, add these and unite Sources.
	Sums []float64

	task betweennessTask
	// checked is a matrix that is known to have the task's fingerprint.
	checked weak.Pointer[matrix.Matrix]
}

// betweennessTask is what parts must agree on. It is part of the stored form.
type betweennessTask struct {
	Graph      fingerprint
	Vertices   uint32
	MaxDepth   uint32
	Undirected bool
}

// The comment of cmd/boolblas/internal/partfile describes the stored form.
const (
	betweennessMagic   = "BBBETWN\n"
	betweennessVersion = 1
)

// NewPartialBetweenness returns a part with no sources for the graph m. It takes
// MaxDepth from o.
func NewPartialBetweenness(ctx context.Context, m *matrix.Matrix, o BetweennessOptions) (*PartialBetweenness, error) {
	if err := checkSquare(m); err != nil {
		return nil, err
	}
	t := betweennessTask{Vertices: uint32(m.Rows()), MaxDepth: math.MaxInt32, Undirected: m.Symmetric()}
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
	return (&PartialBetweenness{task: t, checked: weak.Make(m)}).Empty(), nil
}

// Empty returns a part with no sources, for the same graph and options.
func (p *PartialBetweenness) Empty() *PartialBetweenness {
	n := int(p.task.Vertices)
	sources, _ := vector.New(n) // n is the size of a matrix
	return &PartialBetweenness{Sources: sources, Sums: make([]float64, n), task: p.task, checked: p.checked}
}

// Options returns the options that p is bound to.
func (p *PartialBetweenness) Options() BetweennessOptions {
	if p.task.MaxDepth == math.MaxInt32 {
		return BetweennessOptions{}
	}
	return BetweennessOptions{MaxDepth: new(int(p.task.MaxDepth))}
}

// Add runs the searches from sources on a, which holds p's graph, and adds them
// to p. None may be in p already. After an error p is as it was. If progress is
// not nil, it is told how many searches are done, of how many.
func (p *PartialBetweenness) Add(ctx context.Context, a *semiring.Matrix, sources []uint32, progress func(done, total int)) error {
	if err := p.checkShape(); err != nil {
		return err
	}
	if err := checkFingerprint(ctx, a.Host(), p.task.Graph, &p.checked); err != nil {
		return err
	}
	fresh, err := newSources(p.Sources, sources)
	if err != nil {
		return err
	}
	o := p.Options()
	o.Progress = progress
	sums, err := dependencies(ctx, a, sources, o)
	if err != nil {
		return err
	}
	return p.Merge(&PartialBetweenness{Sources: fresh, Sums: sums, task: p.task})
}

func (p *PartialBetweenness) checkShape() error {
	if p == nil || p.Sources == nil {
		return fmt.Errorf("%w: a part must come from NewPartialBetweenness or ReadPartialBetweenness", semiring.ErrArgument)
	}
	if n := int(p.task.Vertices); p.Sources.Len() != n || len(p.Sums) != n {
		return fmt.Errorf("%w: the fields of a part for %d vertices have other lengths", semiring.ErrSize, n)
	}
	return nil
}

// Merge adds q to p. A part from another graph or with other options is a
// [semiring.ErrForeign], and a source that both hold a [semiring.ErrArgument].
// After an error p is as it was.
func (p *PartialBetweenness) Merge(q *PartialBetweenness) error {
	if err := errors.Join(p.checkShape(), q.checkShape()); err != nil {
		return err
	}
	switch {
	case p.task.Graph == q.task.Graph && p.task.MaxDepth != q.task.MaxDepth:
		return fmt.Errorf("%w: the sums are for another depth limit", semiring.ErrForeign)
	case p.task != q.task:
		return fmt.Errorf("%w: the sums are for another graph", semiring.ErrForeign)
	}
	if err := uniteSources(p.Sources, q.Sources); err != nil {
		return err
	}
	for v, sum := range q.Sums {
		p.Sums[v] += sum
	}
	return nil
}

// Result returns the scores. It is an error if a vertex is still missing from p's
// sources.
func (p *PartialBetweenness) Result() (*BetweennessResult, error) {
	if err := p.checkShape(); err != nil {
		return nil, err
	}
	if err := checkComplete(p.Sources); err != nil {
		return nil, err
	}
	return newBetweenness(slices.Clone(p.Sums), len(p.Sums), p.task.Undirected), nil
}

// WriteTo stores p, with a version and checksums, in a form that each later
// release reads. It takes 8 bytes a vertex.
func (p *PartialBetweenness) WriteTo(w io.Writer) (int64, error) {
	if err := p.checkShape(); err != nil {
		return 0, err
	}
	out := checked.NewWriter(w, betweennessMagic, betweennessVersion)
	out.Value(p.task)
	out.Checksum()
	checked.WriteSlice(out, p.Sources.BitSet().Words())
	checked.WriteSlice(out, p.Sums)
	out.Checksum()
	return out.Result()
}

// ReadPartialBetweenness reads what [PartialBetweenness.WriteTo] wrote, and nothing
// beyond it. Memory grows with the data that r holds, not with what it claims.
func ReadPartialBetweenness(r io.Reader) (*PartialBetweenness, error) {
	in := checked.NewReader(r, betweennessMagic, betweennessVersion, "a partial betweenness")
	var p PartialBetweenness
	in.Value(&p.task)
	if err := in.Checksum(); err != nil {
		return nil, err
	}
	var err error
	if p.Sources, err = readSources(in, p.task.Vertices); err != nil {
		return nil, err
	}
	p.Sums = checked.ReadSlice[float64](in, p.Sources.Len())
	if err := in.Checksum(); err != nil {
		return nil, err
	}
	return &p, nil
}
