// Betweenness prints each vertex's betweenness over ordered pairs, by Brandes's
// algorithm. Each lane of a batch is one source. Its levels count the shortest paths σ,
// and then hand back each vertex's share c of them.
//
//	(level[d+1], σ)⟨¬visited⟩ = σ⟨level[d]⟩ +.first A
//	c = 1/σ
//	c⟨level[d]⟩ += A +.first c⟨level[d+1]⟩
//	score += Σ over the lanes of σ × (c − 1/σ)
package main

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

const width = 16

var errTooManyPaths = errors.New("a count of paths is too large for a float64; use algorithms.Betweenness")

func betweenness(ctx context.Context, a *semiring.Matrix, sources []uint32, result []float64) error {
	scores := semiring.NewNumbers(a.Rows(), 1, 0.0)
	paths, share := semiring.NewNumbers(a.Rows(), width, 0.0), semiring.NewNumbers(a.Rows(), width, 0.0)
	visited, hit := a.NewBatch(width), a.NewBatch(width)
	defer program.Close(scores, paths, share, visited, hit)

	loop := semiring.NewLoop(ctx)
	for some := range slices.Chunk(sources, width) {
		levels := []*semiring.Batch{a.NewBatch(width, some...)}
		loop.Put(paths, semiring.Const(1), semiring.Mask(levels[0]))
		loop.Clear(visited)
		for level := levels[0]; loop.Any(level); level = levels[len(levels)-1] {
			next := a.NewBatch(width)
			loop.Or(visited, visited, level)
			loop.VxM(next, level, a, semiring.PlusFirst(paths, paths), semiring.Not(visited).Replace())
			levels = append(levels, next)
		}

		loop.AndNot(visited, visited, levels[0])
		reached, inverse := semiring.Mask(visited), paths
		loop.Compute(inverse, semiring.Const(1), semiring.DividedBy, paths, reached)
		loop.Put(share, inverse, reached)
		for d := len(levels) - 2; d > 0; d-- {
			loop.Clear(hit)
			loop.MxV(hit, a, levels[d+1], semiring.PlusFirst(share, share).Accumulate(), semiring.Mask(levels[d]))
		}
		loop.Compute(share, share, semiring.Minus, inverse, reached)
		loop.Compute(share, share, semiring.DividedBy, inverse, reached)
		loop.ReduceLanes(scores, semiring.Plus, share, reached)

		for _, level := range levels {
			loop.Check(level.Close())
		}
		if loop.Err() != nil {
			break
		}
	}
	if math.IsNaN(loop.Reduce(semiring.Plus, scores).Float64()) {
		return errTooManyPaths
	}
	loop.Check(scores.ReadInto(0, result))
	return loop.Err()
}

func main() {
	program.Main(program.Needs{}, func(ctx context.Context, in program.Input) error {
		sources, scores := make([]uint32, in.A.Rows().Len()), make([]float64, in.A.Rows().Len())
		for v := range sources {
			sources[v] = uint32(v)
		}
		err := betweenness(ctx, in.A, sources, scores)
		return program.Print(in, scores, err)
	})
}
