// Package partial gives one shape to the library's partial results, so that
// checkpoints, shards and ranks serve each centrality that is a sum over sources.
package partial

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/vector"
)

// piece is the number of vertices whose sums are sent at a time. It keeps the
// buffer small, and each message far below MPI's limit of 2³¹ elements.
const piece = 1 << 18

// Result is what the searches from some sources add to a centrality. It is a
// [Closeness] or a [Betweenness], whose library types describe the methods.
type Result interface {
	// Measure names the centrality, and the command that computes it.
	Measure() string
	// Done returns the sources that it holds, not a copy.
	Done() *vector.Vector
	Empty() Result
	Add(ctx context.Context, a *semiring.Matrix, sources []uint32, progress func(done, total int)) error
	Merge(Result) error
	// Gather adds the sums of all ranks to those of rank 0, and leaves the other
	// ranks with zeros. Each rank must call it. It does not touch Done.
	Gather(Adder) error
	io.WriterTo
}

// Adder sets each value on rank 0 to its sum over the ranks.
type Adder interface {
	Rank() int
	Sum(values []uint64) error
	SumFloats(values []float64) error
}

// Read reads what a result's WriteTo wrote.
func Read(r *bufio.Reader) (Result, error) {
	if magic, _ := r.Peek(len(betweennessMagic)); string(magic) == betweennessMagic {
		p, err := algorithms.ReadPartialBetweenness(r)
		return Betweenness{p}, err
	}
	p, err := algorithms.ReadPartialCloseness(r)
	return Closeness{p}, err
}

func otherMeasure(other Result) error {
	return fmt.Errorf("%w: the sums are for %s", semiring.ErrForeign, other.Measure())
}
