package semiring

import (
	"context"
	"errors"
	"math"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/dependency"
	"github.com/boolblas/boolblas/internal/notice"
	"github.com/boolblas/boolblas/internal/parallel"
	graphreduce "github.com/boolblas/boolblas/internal/reduce"
)

// sourcesToRepayFolding is about how many searches win back a reduction of the graph.
const sourcesToRepayFolding = 32

// reductionForDependencies returns nil if the backend wants none, or if it would not
// be repaid or not fit.
func reductionForDependencies(ctx context.Context, a *Matrix, d Dependencies) (*graphreduce.Reduction, error) {
	impl, err := a.loaded(ctx)
	if err != nil {
		return nil, err
	}
	reducer, ok := impl.(backend.Reducer)
	if !ok || len(d.Sources) < min(sourcesToRepayFolding, a.rows.Len()/4) {
		return nil, nil
	}
	if need := 2 * foldingBytes(a); need > a.layout.MaxMemory {
		notice.Send(ctx, notice.Dropped{Shortcut: "folding", Budget: need})
		return nil, nil
	}
	var rules graphreduce.Rules
	use := reducer.Reductions()
	// Under a depth limit, the vertices of one class do not reach the same targets.
	if unlimited := d.MaxDepth == nil || *d.MaxDepth >= a.rows.Len()-1; unlimited {
		rules.Twins = use.Twins
		if use.Trees {
			rules.TreeHeight = math.MaxUint8
		}
	}
	if rules == (graphreduce.Rules{}) && !use.Nearby {
		return nil, nil
	}
	threads := parallel.Workers()
	if b, ok := a.rows.backend.(backend.Threaded); ok {
		threads = b.Threads()
	}
	return a.analysis().Reduce(ctx, rules, threads)
}

// foldingBytes counts the core's arcs three times: for it, its transpose and the
// transpose that a backend builds.
func foldingBytes(a *Matrix) int64 {
	return dependency.FoldBytes*int64(a.rows.Len()) + 3*4*a.host.Count()
}

// inSequence returns sources in the order that they have in sequence, which lists
// each vertex.
func inSequence(sources, sequence []uint32) []uint32 {
	counts, ordered := make([]int, len(sequence)), make([]uint32, 0, len(sources))
	for _, v := range sources {
		counts[v]++
	}
	for _, v := range sequence {
		for range counts[v] {
			ordered = append(ordered, v)
		}
	}
	return ordered
}

// foldedDependencies searches the core of r. It changes d.Sums only if it succeeds.
func foldedDependencies(ctx context.Context, a *Matrix, r *graphreduce.Reduction, d Dependencies) error {
	folded := dependency.Fold(r, d.Sources)
	if searches := len(folded.Core.Sources); searches > 0 {
		if d.Progress != nil {
			folded.Core.Progress = func(done int) { d.Progress(int(int64(done) * int64(len(d.Sources)) / int64(searches))) }
		}
		core, err := Load(ctx, a.rows.backend, r.Core, WithOrder(nil), WithMaxMemory(a.layout.MaxMemory-foldingBytes(a)))
		if err != nil {
			return err
		}
		if err := errors.Join(weightedDependencies(ctx, core, folded.Core), core.Close()); err != nil {
			return err
		}
	}
	folded.Unfold(d.Sources, d.Sums)
	if d.Progress != nil {
		d.Progress(len(d.Sources))
	}
	return nil
}
