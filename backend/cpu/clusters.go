package cpu

import (
	"context"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// clusterOrder numbers the vertices so that the 64 under each word of a bitmap
// form a ball, which few edges leave. It follows the arcs of each of sides.
//
// A ball grows breadth-first until its word is full. The neighbours that no longer
// fit join the rim, a queue from which later balls take their centres. So balls
// that are near each other get near numbers too.
func clusterOrder(ctx context.Context, sides []hostscan.Rows) (*matrix.Order, error) {
	const pollEvery = 1 << 14
	n := sides[0].Len()
	c := clustering{state: memory.Make[uint8](n), sequence: memory.Make[uint32](n)[:0]}
	toNew := memory.Make[uint32](n)
	for place := range n {
		if place%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if place == len(c.sequence) {
			c.number(c.nextCentre())
		}
		v := c.sequence[place]
		toNew[v] = uint32(place)
		endOfWord := place/64*64 + 64
		for _, side := range sides {
			for _, u := range side.Row(v) {
				switch {
				case c.state[u] == numbered:
				case len(c.sequence) < endOfWord:
					c.number(u)
				case c.state[u] == unseen:
					c.state[u] = onRim
					c.rim = append(c.rim, u)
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
	numbered
)

type clustering struct {
	state    []uint8
	sequence []uint32 // the numbered vertices, in their new order
	rim      []uint32
	lowest   uint32 // all vertices below it are numbered
}

func (c *clustering) number(v uint32) {
	c.state[v] = numbered
	c.sequence = append(c.sequence, v)
}

// nextCentre returns the oldest vertex of the rim that has no number or, once a
// component is finished, the lowest such vertex of all.
func (c *clustering) nextCentre() uint32 {
	for len(c.rim) > 0 {
		v := c.rim[0]
		c.rim = c.rim[1:]
		if c.state[v] != numbered {
			return v
		}
	}
	for c.state[c.lowest] == numbered {
		c.lowest++
	}
	return c.lowest
}
