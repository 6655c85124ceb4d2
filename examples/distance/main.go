// Distance prints the length of a shortest path between two vertices, or -1. It
// searches from both ends, always on from the smaller frontier, until an edge
// leads from one frontier to the other.
//
//	meet⟨far, replace⟩ = near ∨.∧ A
//	near⟨¬visited, replace⟩ = near ∨.∧ A;  visited = visited ∨ near
package main

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/examples/program"
	"github.com/boolblas/boolblas/semiring"
)

// end is the search from one end of the path.
type end struct {
	frontier, visited *semiring.Vector
	way               semiring.Option
}

// searcher keeps its vectors from one query to the next.
type searcher struct {
	a                 *semiring.Matrix
	forward, backward end
	meet              *semiring.Vector
}

func newSearcher(a *semiring.Matrix) *searcher {
	return &searcher{
		a:        a,
		forward:  end{a.NewVector(), a.NewVector(), semiring.Option{}},
		backward: end{a.NewVector(), a.NewVector(), semiring.Transposed()},
		meet:     a.NewVector(),
	}
}

func (e *end) start(loop *semiring.Loop, v uint32) {
	loop.Clear(e.frontier, e.visited)
	loop.Set(e.frontier, v)
}

func (s *searcher) distance(ctx context.Context, from, to uint32) (int, error) {
	if from == to {
		return 0, nil
	}
	loop := semiring.NewLoop(ctx)
	near, far := &s.forward, &s.backward
	near.start(loop, from)
	far.start(loop, to)
	for d := 1; loop.Any(near.frontier); d++ {
		if loop.Count(far.frontier) < loop.Count(near.frontier) {
			near, far = far, near
		}
		loop.VxM(s.meet, near.frontier, s.a, semiring.Mask(far.frontier).Replace(), near.way, semiring.Witness())
		if loop.Any(s.meet) {
			return d, nil
		}
		loop.Or(near.visited, near.visited, near.frontier)
		loop.VxM(near.frontier, near.frontier, s.a, semiring.Not(near.visited).Replace(), near.way)
	}
	return -1, loop.Err()
}

func main() {
	program.Main(program.Needs{Vertices: []string{"FROM", "TO"}}, func(ctx context.Context, in program.Input) error {
		d, err := newSearcher(in.A).distance(ctx, in.Vertices[0], in.Vertices[1])
		if err == nil {
			fmt.Fprintln(in.Out, d)
		}
		return err
	})
}
