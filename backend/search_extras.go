package backend

import "context"

// Lister is a [Fuser] that can list what a search reached, without a vector.
type Lister interface {
	// ListReached is FixedPoint with one more sink: it sets *list to the reached
	// vertices, in any order, in the memory of *list if that is large enough.
	// That memory may be shared with s.Sources.
	ListReached(ctx context.Context, s Search, list *[]uint32) (Summary, error)
}

// Meeter is a square [Matrix] that runs a search from each of two ends itself.
type Meeter interface {
	// Meet returns the vertices of a path with the fewest edges, both ends included,
	// or nil if there is none. It also says how many vertices it reached.
	Meet(ctx context.Context, from, to uint32) (path []uint32, reached int, err error)
}
