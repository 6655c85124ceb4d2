package cpu

import (
	"context"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// clusterOrder numbers the vertices so that the 64 under each word of a bitmap
// form a ball, which few edges leave. Each ball starts on the rim of the earlier
// ones, oldest first, so that near balls get near numbers too.
func clusterOrder(ctx context.Context, m *matrix.Matrix) (*matrix.Order, error) {
	n := m.Rows()
	sides := []*matrix.Matrix{m}
	if !m.Symmetric() {
		sides = append(sides, m.Transpose())
	}
	c := clusters{state: memory.Make[uint8](n), sequence: memory.Make[uint32](n)[:0]}
	toNew := memory.Make[uint32](n)
	for place := range n {
		if place%(1<<14) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if place == len(c.sequence) {
			c.take(c.centre())
		}
		v, full := c.sequence[place], place/64*64+64
		toNew[v] = uint32(place)
		for _, side := range sides {
			for _, u := range side.Row(v) {
				switch {
				case c.state[u] == taken:
				case len(c.sequence) < full:
					c.take(u)
				case c.state[u] == unseen:
					c.state[u], c.rim = onRim, append(c.rim, u)
				}
			}
		}
	}
	return matrix.NewOrder("clusters", toNew)
}

// The states of a vertex.
const (
	unseen = iota
	onRim
	taken
)

type clusters struct {
	state         []uint8
	sequence, rim []uint32
	lowest        uint32 // all below it are taken
}

func (c *clusters) take(v uint32) { c.state[v], c.sequence = taken, append(c.sequence, v) }

// centre returns a vertex that is not taken.
func (c *clusters) centre() uint32 {
	for len(c.rim) > 0 {
		v := c.rim[0]
		if c.rim = c.rim[1:]; c.state[v] != taken {
			return v
		}
	}
	for c.state[c.lowest] == taken {
		c.lowest++
	}
	return c.lowest
}
