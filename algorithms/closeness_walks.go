package algorithms

import (
	"context"
	"io"
	"math"

	"github.com/boolblas/boolblas/semiring"
)

// hubDegree is how many times the mean degree makes a vertex a hub.
const hubDegree = 2

// walks counts the walks of one length from each vertex. Those that end at a hub are also
// counted apart: most walks do, but there are few hubs for them to find.
//
// Each length is one (+, first) product. On an undirected graph, the walks that turn straight
// back are then taken out, by the recurrence for non-backtracking walks:
//
//	longer = A·current − (degree − 1)·shorter
type walks struct {
	a *semiring.Matrix
	// along is the product that sums over the vertices one step further on.
	along  semiring.Option
	length int64
	// hubs is their number, and all and toHubs are the counts at each vertex.
	hubs        int64
	all, toHubs []int64

	// sequences has the counts of all walks, and of those to hubs, on the backend.
	sequences [2]walkSequence
	// returning is the number of ways in which a shorter walk from each vertex is counted again.
	returning  *semiring.Numbers[int64]
	every, hit *semiring.Vector
	maxDegree  int64
}

// walkSequence holds the counts for three lengths in a row.
type walkSequence struct{ shorter, current, longer *semiring.Numbers[int64] }

// newWalks starts at length 0. The caller closes the result, even after an error.
func newWalks(ctx context.Context, a *semiring.Matrix, transposed bool) (*walks, error) {
	n := a.Rows().Len()
	numbers := func() *semiring.Numbers[int64] { return semiring.NewNumbers[int64](a.Rows(), 1, 0) }
	w := &walks{a: a, all: make([]int64, n), toHubs: make([]int64, n), returning: numbers(), every: a.NewVector(), hit: a.NewVector()}
	for k := range w.sequences {
		w.sequences[k] = walkSequence{numbers(), numbers(), numbers()}
	}
	against := semiring.Transposed()
	if transposed {
		w.along, against = against, w.along
	}
	loop, one := semiring.NewLoop(ctx), semiring.Const(1)
	loop.Fill(w.every)
	loop.ReduceRows(w.hit, a, w.along, semiring.PlusFirst(w.returning, one))
	w.maxDegree = loop.Reduce(semiring.Max, w.returning).Int64()
	inDegree := w.returning
	if !a.Host().Symmetric() {
		inDegree = w.sequences[1].longer
		loop.ReduceRows(w.hit, a, against, semiring.PlusFirst(inDegree, one))
	}
	loop.Compare(w.hit, inDegree, semiring.Greater, semiring.Const(hubDegree*a.Host().Count()/int64(n)))
	w.hubs = loop.Count(w.hit)
	loop.Put(w.sequences[0].current, one)
	loop.Put(w.sequences[1].current, one, semiring.Mask(w.hit))
	return w, loop.Err()
}

// lengthen counts the walks that are one step longer. It reports whether there is room in
// 64 bits to do so again.
func (w *walks) lengthen(ctx context.Context) (room bool, err error) {
	loop := semiring.NewLoop(ctx)
	if w.length == 2 { // from now on, a walk cannot go out along the edge that it comes back on
		loop.Compute(w.returning, w.returning, semiring.Minus, semiring.Const(1))
	}
	for k, counts := range [...][]int64{w.all, w.toHubs} {
		s := &w.sequences[k]
		loop.Put(s.longer, semiring.Const(0))
		loop.MxV(w.hit, w.a, w.every, w.along, semiring.PlusFirst(s.longer, s.current))
		if w.length > 0 && w.a.Host().Symmetric() {
			loop.Compute(s.shorter, s.shorter, semiring.Times, w.returning)
			loop.Compute(s.longer, s.longer, semiring.Minus, s.shorter)
		}
		s.shorter, s.current, s.longer = s.current, s.longer, s.shorter
		loop.Check(s.current.ReadInto(0, counts))
	}
	w.length++
	greatest := loop.Reduce(semiring.Max, w.sequences[0].current).Int64()
	return greatest < math.MaxInt64/(w.maxDegree+1), loop.Err()
}

func (w *walks) close() {
	closeAll(w.returning, w.every, w.hit)
	for _, s := range w.sequences {
		closeAll(s.shorter, s.current, s.longer)
	}
}

// closeAll frees the operands of an algorithm, whose answer stands even if that fails.
func closeAll(operands ...io.Closer) {
	for _, operand := range operands {
		_ = operand.Close()
	}
}
