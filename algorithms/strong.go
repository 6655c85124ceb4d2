package algorithms

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/semiring"
)

// StrongComponents finds the strongly connected components: two vertices are in
// the same one if each reaches the other.
//
// Most graphs have one giant component. A search forwards and one backwards find
// it on the backend (Fleischer, Hendrickson and Pınar, "On Identifying Strongly
// Connected Components in Parallel", 2000), and [semiring.Classes] divides the rest.
func StrongComponents(ctx context.Context, a *semiring.Matrix) (*Partition, error) {
	if err := checkGraph(ctx, a); err != nil {
		return nil, err
	}
	if a.Host().Symmetric() {
		return Components(ctx, a)
	}
	hub := []uint32{someHub(a)}
	var reached, reaching []uint32
	if _, err := semiring.FixedPoint(ctx, a, semiring.Search{Sources: hub, Reached: &reached}); err != nil {
		return nil, err
	}
	if _, err := semiring.FixedPoint(ctx, a, semiring.Search{Sources: hub, Reached: &reaching, Transposed: true}); err != nil {
		return nil, err
	}
	return partition(ctx, a, semiring.Closure{Known: intersect(reached, reaching)})
}

// intersect returns what two rising lists share, in the memory of the first.
func intersect(x, y []uint32) []uint32 {
	return slices.DeleteFunc(x, func(v uint32) bool {
		for len(y) > 0 && y[0] < v {
			y = y[1:]
		}
		return len(y) == 0 || y[0] != v
	})
}
