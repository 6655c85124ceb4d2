package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/boolblas/boolblas/matrix"
)

// The limits that let places, and offsets into lists, fit 32 bits.
const (
	maxGraphSize   = 1 << 28 // vertices plus edges
	maxListEntries = 1 << 30
)

var (
	errTooSlow    = errors.New("sweep: a plan is not worth it for so few searches")
	errUnsuitable = errors.New("sweep: the graph has no small separators, or is too large")
)

// memoryError is a refusal that a larger memory budget would lift.
type memoryError struct{ budget int64 }

func (e memoryError) Error() string {
	return fmt.Sprintf("sweep: needs a budget of about %d bytes", e.budget)
}

// budget predicts, while the order is being found, what the fronts will cost. It
// ends the plan as soon as that is seen to be too much.
type budget struct {
	ctx                 context.Context
	directions, threads float64

	time             float64 // nanoseconds left
	bytes, maxMemory float64 // bytes counted so far, and allowed
	widest           float64 // the most members of a front so far
	pivots           int
	// maxFill bounds the size of a boundary times the number of vertices left. That is
	// about the fill still to come, since degrees seldom fall again.
	maxFill float64
}

func newBudget(ctx context.Context, m *matrix.Matrix, searches int64, o Options) (*budget, error) {
	n, edges := float64(m.Rows()), float64(m.Count())
	if n+edges > maxGraphSize {
		return nil, errUnsuitable
	}
	b := &budget{
		ctx: ctx, directions: 2, threads: float64(o.Threads), maxMemory: float64(o.MaxMemory),
		time: max(freeCost*(n+edges), searchCost*edges*float64(searches)), maxFill: math.Inf(1),
	}
	if m.Symmetric() {
		b.directions = 1
		b.maxFill = solidFill * n * math.Sqrt(max(1, n/solidVertices))
	}
	if o.always {
		b.time, b.maxFill = math.Inf(1), math.Inf(1)
	}
	return b, b.reserve(vertexBytes*n + edgeBytes*edges)
}

// reserve counts more memory, and fails if the plan no longer fits.
func (b *budget) reserve(bytes float64) error {
	b.bytes += bytes
	// The fronts at work are square matrices of 4-byte lengths. A few wait for their
	// children, and each thread has two more.
	working := b.directions * 4 * b.widest * b.widest * (4 + 2*b.threads)
	if b.bytes+working > b.maxMemory {
		return memoryError{int64(adviceFactor*(b.bytes+working) + b.threads*seedBytes)}
	}
	return nil
}

// charge accounts for the front of p. Its other arguments are the number of list entries
// that were read to find p, and the number of vertices that are not yet eliminated.
func (b *budget) charge(p pivot, scanned, left int) error {
	size, boundary := float64(p.size), float64(p.boundary)
	members := size + boundary
	b.widest = max(b.widest, members)
	b.time -= scanCost * float64(scanned)
	b.time -= b.directions * members * members * (pairCost + tripleCost*size/2)
	// Degrees seldom fall again, so each vertex left will cost about this or more.
	ahead := b.directions * float64(left) * boundary * boundary * tripleCost / 6
	b.pivots++
	switch {
	case members > maxFront, boundary*float64(left) > b.maxFill:
		return errUnsuitable
	case b.time < ahead:
		return errTooSlow
	case b.pivots%pollPivots == 0 && b.ctx.Err() != nil:
		return b.ctx.Err()
	}
	// The front keeps a row of 4-byte shortcuts for each of its own places, and about
	// four more rows' worth of lists.
	return b.reserve(b.directions * 4 * (size + 4) * members)
}
