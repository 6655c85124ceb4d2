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
	giant, err := giantStrongComponent(ctx, a)
	if err != nil {
		return nil, err
	}
	return partition(ctx, a, semiring.Closure{Known: giant})
}

// giantStrongComponent marks the component of a hub, or returns nil if that would
// spare little.
func giantStrongComponent(ctx context.Context, a *semiring.Matrix) ([]int32, error) {
	const leastShare = 16 // one vertex in this many repays the search backwards
	hub := someHub(a)
	both, reached, err := searchGiant(ctx, a, hub, false)
	if err != nil || reached <= a.Rows().Len()/leastShare {
		return nil, err
	}
	backwards, _, err := searchGiant(ctx, a, hub, true)
	if backwards == nil {
		return nil, err
	}
	for v, level := range backwards {
		both[v] = min(both[v], level) // Unreached is the least
	}
	return both, nil
}
