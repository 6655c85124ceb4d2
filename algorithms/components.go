package algorithms

import (
	"context"
	"math"

	"github.com/boolblas/boolblas/semiring"
)

// Partition is what [Components] or [StrongComponents] found.
type Partition struct {
	// Labels holds, for each vertex, the lowest vertex of its component.
	Labels []uint32
	// Count is the number of components.
	Count int

	_ struct{}
}

// Components finds the weakly connected components: it ignores the direction of
// edges.
//
// Most graphs have one giant component. A search finds it on the backend, and
// [semiring.Classes] divides the rest.
func Components(ctx context.Context, a *semiring.Matrix) (*Partition, error) {
	if err := checkGraph(ctx, a); err != nil {
		return nil, err
	}
	n := a.Rows().Len()
	if float64(a.Count()) <= searchedDegree*float64(n) || numberedByPosition(a) {
		return partition(ctx, a, semiring.Closure{Undirected: true})
	}
	giant, reached, err := searchGiant(ctx, a, someHub(a), false)
	if err != nil {
		return nil, err
	}
	if reached == n {
		return &Partition{Labels: make([]uint32, n), Count: 1}, nil
	}
	return partition(ctx, a, semiring.Closure{Undirected: true, Known: giant})
}

// searchGiant returns the levels from hub and how many vertices have one, or nothing
// if the graph is too thin for a search.
func searchGiant(ctx context.Context, a *semiring.Matrix, hub uint32, transposed bool) (levels []int32, reached int, err error) {
	maxDepth := int(searchedDepth * math.Sqrt(float64(a.Rows().Len())))
	r, err := BFS(ctx, a, []uint32{hub}, BFSOptions{Transposed: transposed, MaxDepth: &maxDepth})
	if err != nil || r.Depth == maxDepth {
		return nil, 0, err
	}
	return r.Levels, r.Reached, nil
}

// On a thin graph each level of a search is short, and Classes alone is faster.
const (
	// searchedDegree is the mean degree up to which a graph is mostly paths and trees.
	searchedDegree = 2.5
	// searchedDepth, times √n, is where a search gives up: twice the depth of a square grid.
	searchedDepth = 4
)

func partition(ctx context.Context, a *semiring.Matrix, c semiring.Closure) (*Partition, error) {
	c.Labels = make([]uint32, a.Rows().Len())
	count, err := semiring.Classes(ctx, a, c)
	if err != nil {
		return nil, err
	}
	return &Partition{Labels: c.Labels, Count: count}, nil
}

// numberedByPosition reports whether nearly all of a few vertices have a neighbour
// shortly before them. Classes then streams through the graph faster than a search.
func numberedByPosition(a *semiring.Matrix) bool {
	const samples, misses, shortly = 64, 8, 16
	n, missed := int64(a.Rows().Len()), 0
	for k := range int64(samples) {
		v := (2*k + 1) * n / (2 * samples)
		if row := a.Host().Row(uint32(v)); len(row) == 0 || int64(row[0]) >= v || int64(row[0]) < v-n/shortly {
			missed++
		}
	}
	return missed <= misses && a.Host().KnownSymmetric()
}
