package fastpath

import (
	"context"

	"github.com/boolblas/boolblas/backend"
)

// Lister is a [backend.Fuser] that can list what a search reached, without a vector.
type Lister interface {
	// ListReached is FixedPoint with one more sink: it sets *list to the reached
	// vertices, in any order, in the memory of *list if that is large enough.
	// That memory may be shared with s.Sources.
	ListReached(ctx context.Context, s backend.Search, list *[]uint32) (backend.Summary, error)
}

// Meeter is a square [backend.Matrix] that runs a search from each of two ends itself.
type Meeter interface {
	// Meet returns the vertices of a path with the fewest edges, both ends included,
	// or nil if there is none. It also says how many vertices it reached.
	Meet(ctx context.Context, from, to uint32) (path []uint32, reached int, err error)
}

// Peeler is a square [backend.Matrix] that runs a whole peeling itself.
type Peeler interface {
	// Peel removes, for k = 0, 1, 2 and so on, each vertex that has edges from at most k
	// other vertices that remain, until there is no such vertex. It sets the element of
	// thresholds for each vertex to the k that removed it.
	Peel(ctx context.Context, thresholds []uint32) error
}

// DirectSummer is a [backend.Reducer] with a method for distance sums that beats searching.
type DirectSummer interface {
	// SumDirectly is offered a call for sums on a deep graph, such as a road network,
	// before that is reduced.
	SumDirectly(ctx context.Context, s backend.Searches) error
}
