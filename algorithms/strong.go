package algorithms

import (
	"context"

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
	hub, _ := busiest(a, func(uint32) bool { return true }) // there is an edge
	giant, reaching := a.NewVector(), a.NewVector()
	defer closeAll(giant, reaching)
	if _, err := semiring.FixedPoint(ctx, a, semiring.Search{Sources: []uint32{hub}, Visited: giant}); err != nil {
		return nil, err
	}
	if _, err := semiring.FixedPoint(ctx, a, semiring.Search{Sources: []uint32{hub}, Visited: reaching, Transposed: true}); err != nil {
		return nil, err
	}
	if err := semiring.And(giant, giant, reaching); err != nil {
		return nil, err
	}
	return partition(ctx, a, semiring.Closure{Known: giant})
}
