package semiring

import (
	"context"

	"github.com/boolblas/boolblas/matrix"
)

// TraceOfCube returns the trace of A³ over the integers, leaving out A's diagonal:
// the number of closed walks through three different vertices. For a symmetric
// matrix it reads one triangle in place, where [MxMSum] would need it built.
func TraceOfCube(ctx context.Context, a *Matrix) (int64, error) {
	var trace int64
	_, err := operate(ctx, "TraceOfCube", Option{}, 0, []*Matrix{a}, func(op *matrixOperation) (*matrix.Matrix, error) {
		err := checkSquare(a)
		switch {
		case err != nil:
		case a.host.Symmetric():
			trace, err = op.Triangles(a.host)
			trace *= 6 // three starts and two directions
		default:
			trace, err = traceOfDirectedCube(ctx, a)
		}
		return nil, err
	})
	if err != nil {
		return 0, err
	}
	return trace, nil
}

func traceOfDirectedCube(ctx context.Context, a *Matrix) (int64, error) {
	edges, err := a.Select(ctx, func(i, j uint32) bool { return i != j })
	if err != nil {
		return 0, err
	}
	defer edges.Close()
	back, err := edges.Transpose(ctx)
	if err != nil {
		return 0, err
	}
	defer back.Close()
	return MxMSum(ctx, edges, edges, Mask(back))
}
