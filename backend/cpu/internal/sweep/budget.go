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
		ctx: ctx, sides: 1, threads: float64(o.Threads),
		work:  max(freeCost*(n+edges), searchCost*edges*float64(searches)),
		bytes: float64(o.MaxMemory) - vertexBytes*n - edgeBytes*edges,
	}
	if b.bytes < 0 || n+edges > 1<<28 { // so that places and offsets fit 32 bits
		return nil, errTooLarge
	}
	if o.always {
		b.work = math.Inf(1)
	}
	if !m.Symmetric() {
		b.sides = 2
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

// A probe grows a few balls of up to ballEdges edges. A graph with small
// separators has long shortest paths, so most balls get past ballDepth levels.
const (
	balls     = 7
	ballEdges = 1 << 14
	ballDepth = 8
)

// longPaths tells, at a cost that does not grow with m, whether it looks like a
// road network or a mesh. Elsewhere a batched search has few levels, and is fast.
func longPaths(m *matrix.Matrix) bool {
	_, indices := m.CSR()
	if len(indices) == 0 {
		return false
	}
	votes := 0
	seen := make(map[uint32]struct{})
	for k := range balls {
		clear(seen)
		switch depth, full := growBall(m, indices[int64(2*k+1)*m.Count()/(2*balls)], seen); {
		case depth == ballDepth:
			votes++
		case full:
			votes--
		}
	}
	return votes > 0
}

func growBall(m *matrix.Matrix, centre uint32, seen map[uint32]struct{}) (depth int, full bool) {
	seen[centre] = struct{}{}
	edges := min(ballEdges, int(m.Count()/2))
	for level := []uint32{centre}; len(level) > 0 && depth < ballDepth; depth++ {
		for _, v := range level {
			edges -= len(m.Row(v))
		}
		if edges < 0 {
			return depth, true
		}
		var next []uint32
		for _, v := range level {
			for _, w := range m.Row(v) {
				if _, ok := seen[w]; !ok {
					seen[w], next = struct{}{}, append(next, w)
				}
			}
		}
		level = next
	}
	return depth, false
}
