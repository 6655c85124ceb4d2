package sweep

import (
	"context"
	"errors"
	"math"

	"github.com/boolblas/boolblas/matrix"
)

// The costs that decide whether a plan is worth making, in about nanoseconds.
const (
	scanCost     = 4    // a list entry in the ordering
	memberCost   = 1.5  // a pair of members of a front, copied up and down
	triangleCost = 0.05 // a triple, in the vector kernel
	// freeCost, for each vertex and edge, is what a few hundred searches take
	// anyway. searchCost, for each search and edge, is a quarter of the least that
	// a batched search takes where the diameter is long.
	freeCost   = 200
	searchCost = 0.05
)

// Bytes that a plan and its making take, but for the fronts.
const (
	vertexBytes = 256
	edgeBytes   = 48
)

var (
	errTooSlow  = errors.New("sweep: the fill is not worth it for so few searches")
	errTooLarge = errors.New("sweep: the plan does not fit")
)

// budget ends an elimination as soon as its fronts are seen to cost too much.
type budget struct {
	ctx           context.Context
	work, bytes   float64 // what is left
	sides         float64
	threads       float64
	widest, steps int
}

func newBudget(ctx context.Context, m *matrix.Matrix, searches int64, o Options) (*budget, error) {
	n, edges := float64(m.Rows()), float64(m.Count())
	b := &budget{
		ctx: ctx, sides: float64(len(sidesOf(m))), threads: float64(o.Threads),
		work:  max(freeCost*(n+edges), searchCost*edges*float64(searches)),
		bytes: float64(o.MaxMemory) - vertexBytes*n - edgeBytes*edges,
	}
	if b.bytes < 0 || n+edges > 1<<28 { // so that places and offsets fit 32 bits
		return nil, errTooLarge
	}
	if o.always {
		b.work = math.Inf(1)
	}
	return b, nil
}

// charge accounts for one pivot, with left vertices still to go.
func (b *budget) charge(p pivot, scanned, left, listed int) error {
	members := int(p.size + p.boundary)
	size, area := float64(p.size), float64(members)*float64(members)
	b.work -= scanCost*float64(scanned) + b.sides*area*(memberCost+triangleCost*size/2)
	b.bytes -= b.sides * 4 * (size + 4) * float64(members)
	b.widest = max(b.widest, members)
	// Degrees seldom fall again, so each vertex left will cost at least about this.
	ahead := b.sides * float64(left) * float64(p.boundary) * float64(p.boundary) * triangleCost / 6
	squares := b.sides * 4 * float64(b.widest) * float64(b.widest) * (4 + 2*b.threads)
	switch b.steps++; {
	case b.bytes < squares || members > maxFront || listed > 1<<30:
		return errTooLarge
	case b.work < ahead:
		return errTooSlow
	case b.steps%256 == 0:
		return b.ctx.Err()
	}
	return nil
}
