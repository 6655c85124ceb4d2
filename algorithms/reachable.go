package algorithms

import (
	"context"

	"github.com/boolblas/boolblas/semiring"
)

// ReachableOptions are the options of [Reachable].
type ReachableOptions struct {
	// Transposed follows edges backwards, to find what reaches the sources.
	Transposed bool
	// MaxDepth keeps to that many edges, which gives the k-hop neighbourhood.
	MaxDepth *int
	// Blocked vertices are never entered. A blocked source still starts.
	Blocked []uint32

	_ [0]func()
}

// Reachable returns the vertices that a path from any of sources leads to, the
// sources among them, in rising order.
func Reachable(ctx context.Context, a *semiring.Matrix, sources []uint32, o ReachableOptions) ([]uint32, error) {
	// A small result shares one allocation with its slice header.
	var reached struct {
		list []uint32
		room [18]uint32
	}
	reached.list = reached.room[:0]
	s := semiring.Search{Sources: sources, Transposed: o.Transposed, MaxDepth: o.MaxDepth, Reached: &reached.list}
	if len(o.Blocked) > 0 {
		s.Blocked = a.NewVector(o.Blocked...)
		defer s.Blocked.Close()
	}
	if _, err := semiring.FixedPoint(ctx, a, s); err != nil {
		return nil, err
	}
	return reached.list, nil
}
