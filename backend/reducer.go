package backend

import (
	"context"

	"github.com/boolblas/boolblas/matrix"
)

// Reducer is a square [Matrix] that takes weighted sources. Package semiring then
// serves large calls for distance sums with less work. It folds hanging trees and
// twins away, has the backend search the core that remains, and derives the sums
// of the other vertices. Where nothing folds, it still puts the sources in a good
// order and calls the matrix's own SumWeighted.
type Reducer interface {
	EachFuser
	Core
	// Reductions says which reductions the backend wants. The answer must not change.
	Reductions() Reductions
	// LoadCore prepares a smaller graph, whose numbering keeps neighbours close.
	// Transpose is core itself if that is symmetric. The result may outlive the
	// Reducer, if that is loaded again in an order that was put off.
	LoadCore(ctx context.Context, core, transpose *matrix.Matrix) (Core, error)
}

// Core is a graph that is searched from weighted sources.
type Core interface {
	// SumWeighted runs the searches. It may decline them with [ErrSkip].
	SumWeighted(ctx context.Context, s WeightedSearches) error
	Close() error
}

// Reductions are ways to the same results with less work.
type Reductions struct {
	// Trees folds each hanging tree into its root, and Twins folds vertices that
	// have the same neighbours into one.
	Trees, Twins bool
	// Components keeps the sources of a weak component together, and Nearby those
	// that lie close to each other.
	Components, Nearby bool
	// Small runs searches that touch few vertices on the host.
	Small bool
	// VertexBytes is the least host memory that SumWeighted needs for each vertex.
	VertexBytes int64

	_ struct{}
}

// WeightedSearches is one fixed point for each of Sources, which feeds only sums.
// Sources that are next to each other in the list make a good batch.
//
// When search k finds vertex v on level d ≥ 1, then for each i and each slot j of v,
//
//	ByTarget.Add(Slots[v]+j, i+d+j, Weights[i][k])   unless i+d+j > MaxDepth
//
// On a graph from LoadCore, Blocked is nil, Transposed is false and BySource is not
// wanted. On the Reducer itself, Weights and Slots are nil.
type WeightedSearches struct {
	Walk
	// Weights[i][k] is the number of sources that lie i arcs before Sources[k]. There
	// are at most four rows. Nil stands for one row of ones.
	Weights [][]uint32
	// Slots gives vertex v the elements of ByTarget from Slots[v] up to Slots[v+1],
	// one to four of them. Slot j is for a target that lies j arcs beyond v. Nil
	// gives vertex v element v alone.
	Slots []uint32
	// BySource and ByTarget are added to, as in [Searches].
	BySource, ByTarget Sums
	// Components, if not nil, numbers each vertex's weak component from 0. It is the
	// same in each call on one graph, and lets a batch keep to those of its sources.
	Components []uint32
	// MaxMemory is the part of the matrix's budget that is left for this call.
	MaxMemory int64
	// Progress, if not nil, is told how many searches are done. Its calls never
	// overlap, and the number never falls.
	Progress func(done int)

	_ struct{}
}
