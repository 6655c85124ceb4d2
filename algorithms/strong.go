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
	hub := []uint32{someHub(a)}
	forwards, err := BFS(ctx, a, hub, BFSOptions{})
	if err != nil {
		return nil, err
	}
	backwards, err := BFS(ctx, a, hub, BFSOptions{Transposed: true})
	if err != nil {
		return nil, err
	}
	both := forwards.Levels
	for v, level := range backwards.Levels {
		both[v] = min(both[v], level) // Unreached is the least
	}
	return partition(ctx, a, semiring.Closure{Known: both})
}
