package sweep

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/matrix"
)

// The probe grows a few balls. Where separators are small, paths are long, and
// most balls get to ballDepth levels with the edges of ballVertices usual vertices.
// One that ends before smallComponent vertices does not count.
const (
	balls          = 7
	ballDepth      = 8
	ballVertices   = 2048
	smallComponent = 64
)

// longPaths tells, from a few thousand vertices, whether m looks like a road
// network or a mesh. Elsewhere a batched search has few levels, and is fast.
func longPaths(m *matrix.Matrix) bool {
	_, indices := m.CSR()
	if len(indices) == 0 {
		return false
	}
	edges := len(sidesOf(m)) * min(ballVertices*(len(indices)/m.Rows()+1), len(indices)/2)
	seen, votes := bitset.New(uint(m.Rows())), 0
	var ball []uint32
	for k := 0; k < balls && max(votes, -votes) <= balls-k; k++ {
		var vote int
		ball, vote = growBall(m, append(ball[:0], indices[int64(2*k+1)*m.Count()/(2*balls)]), edges, seen)
		votes += vote
		for _, v := range ball {
			seen.Clear(uint(v))
		}
	}
	return votes > 0
}

// growBall follows edges both ways, as the elimination does. It votes 1 if the ball
// gets deep, -1 if it runs out of edges first, and 0 if it ends.
func growBall(m *matrix.Matrix, ball []uint32, edges int, seen *bitset.BitSet) (grown []uint32, vote int) {
	sides := sidesOf(m)
	seen.Set(uint(ball[0]))
	for depth, inner := 0, 0; inner < len(ball); depth++ {
		if depth >= ballDepth && len(ball) >= smallComponent {
			return ball, 1
		}
		level := ball[inner:]
		inner = len(ball)
		for _, side := range sides {
			for _, v := range level {
				edges -= len(side.Row(v))
			}
			if edges < 0 {
				return ball, -1
			}
			for _, v := range level {
				for _, w := range side.Row(v) {
					if !seen.Test(uint(w)) {
						seen.Set(uint(w))
						ball = append(ball, w)
					}
				}
			}
		}
	}
	return ball, 0
}
