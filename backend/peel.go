package backend

import "context"

// Peeler is a square [Matrix] that runs a whole peeling itself.
type Peeler interface {
	// Peel removes, for k = 0, 1, 2 and so on, each vertex that has edges from at most k
	// other vertices that remain, until there is no such vertex. It sets the element of
	// thresholds for each vertex to the k that removed it.
	Peel(ctx context.Context, thresholds []uint32) error
}
