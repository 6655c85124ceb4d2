package backend

import "context"

// Lister is a [Fuser] that can list what a search reached, without a vector.
type Lister interface {
	// ListReached is FixedPoint with one more sink: it sets *list to the reached
	// vertices, in any order, in the memory of *list if that is large enough.
	// That memory may be shared with s.Sources.
	ListReached(ctx context.Context, s Search, list *[]uint32) (Summary, error)
}
