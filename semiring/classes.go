package semiring

import (
	"context"
	"fmt"

	"github.com/boolblas/boolblas/matrix"
)

// Closure declares what [Classes] computes. Each field but Labels is optional.
type Closure struct {
	// Labels receives, for each vertex, the lowest vertex of its class.
	Labels []uint32
	// Undirected takes A ∨ Aᵀ for A, without building it.
	Undirected bool
	// Known marks a class that the caller has found already, so that its edges need not
	// be read: it is [Unreached] at just the other vertices. With Undirected, the levels
	// of any complete search from one vertex will do. Other marks may give wrong labels.
	Known []int32

	_ struct{}
}

// Classes divides the vertices by A* ∧ A*ᵀ, where A* is the reflexive and
// transitive closure of A: two are in one class if each reaches the other. It
// returns the number of classes.
//
// A loop of (min, first) products finds the same labels, but may take a step for
// each vertex. Classes takes about linear time on any graph. Like the operations
// that return a matrix, it runs on the host.
func Classes(ctx context.Context, a *Matrix, c Closure) (int, error) {
	var count int
	_, err := operate(ctx, "Classes", Option{}, 0, []*Matrix{a}, func(op *matrixOperation) (*matrix.Matrix, error) {
		err := c.check(a)
		switch {
		case err != nil:
		case c.Undirected || a.host.KnownSymmetric():
			count, err = op.WeakClasses(a.host, c.Known, c.Labels)
		default:
			count, err = op.StrongClasses(a.host, c.Known, c.Labels)
		}
		return nil, err
	})
	if err != nil {
		return 0, err
	}
	return count, nil
}

func (c Closure) check(a *Matrix) error {
	if err := checkSquare(a); err != nil {
		return err
	}
	if len(c.Labels) != a.rows.Len() {
		return fmt.Errorf("%w: Labels has length %d, not %d", ErrSize, len(c.Labels), a.rows.Len())
	}
	return checkSink("Known", c.Known, a.rows.Len())
}

func checkSquare(a *Matrix) error {
	if a.rows.Len() != a.cols.Len() {
		return fmt.Errorf("%w: a %v is not square", ErrSize, a.host)
	}
	return nil
}
