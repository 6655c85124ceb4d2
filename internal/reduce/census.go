package reduce

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/distsum"
	"github.com/boolblas/boolblas/internal/reuse"
)

// weights counts sources by their distance to one vertex of their tree.
type weights [maxHeight + 1]uint32

// census counts where in a fold the sources of one call lie. From that come the
// weighted searches on the core and, after them, the sums of each vertex.
type census struct {
	*Reduction
	maxDepth uint32
	// below counts, for each vertex, the sources of its subtree that can climb to it.
	below []weights
	// class adds that up over the twins that each core vertex stands for.
	class []weights
	// sums are the core's, with an element for each slot.
	sums backend.Sums
}

// count starts a call, and reuses the memory of an earlier one.
func (c *census) count(r *Reduction, sources []uint32, wanted backend.Sums, maxDepth int) {
	c.Reduction, c.maxDepth = r, uint32(maxDepth)
	c.below = reuse.Zeroed(c.below, len(r.Nodes))
	c.class = reuse.Zeroed(c.class, len(r.Vertices))
	distsum.Reset(&c.sums, wanted, int(r.slots[len(r.Vertices)]))
	for _, v := range sources {
		depth := 0
		c.below[v][0]++
		for r.Nodes[v].Up {
			v = r.Nodes[v].Parent
			depth++
			c.below[v][depth]++
		}
		if x := r.Nodes[v].Core; x != None {
			c.class[x][depth]++
		}
	}
}

// weigh returns a search for each class with a source that can leave it, in the order
// of sequence, and the weights of those searches.
func (c *census) weigh(sequence []uint32) (seeds []uint32, rows [][]uint32) {
	for _, x := range sequence {
		if c.class[x] != (weights{}) && len(c.Core.Row(x)) > 0 {
			seeds = append(seeds, x)
		}
	}
	// A batch counts its searches once for each depth at which it has sources. In a
	// small world that costs more than it does to part neighbours.
	if !c.deep {
		seeds = groupBy(seeds, maxHeight+1, func(x uint32) uint32 {
			depth := maxHeight
			for c.class[x][depth] == 0 {
				depth--
			}
			return uint32(maxHeight - depth)
		})
	}
	rows = make([][]uint32, maxHeight+1)
	for depth := range rows {
		rows[depth] = make([]uint32, len(seeds))
		for k, x := range seeds {
			rows[depth][k] = c.class[x][depth]
		}
	}
	return seeds, rows
}

// unfold returns the sums of the distances into v. Those from other classes come from
// the core, and the rest from the census.
func (c *census) unfold(v uint32) (total distsum.Total) {
	if c.Nodes[v].height > 0 {
		c.addWithin(&total, c.below[v], weights{}, 0)
	}
	// Each vertex above v passes on the sources that come from its other subtrees.
	depth := uint32(0)
	for c.Nodes[v].Down {
		var counted weights
		if c.Nodes[v].Up {
			copy(counted[1:], c.below[v][:])
		}
		v = c.Nodes[v].Parent
		depth++
		c.addWithin(&total, c.below[v], counted, depth)
	}
	root := &c.Nodes[v]
	if root.Core == None {
		return total
	}
	if root.Gap > 0 {
		c.addWithin(&total, c.class[root.Core], c.below[v], depth+uint32(root.Gap))
	}
	total.Merge(distsum.At(&c.sums, int(c.slots[root.Core]+depth)))
	return total
}

// addWithin adds the sources in all but not in counted, each extra arcs further away.
func (c *census) addWithin(total *distsum.Total, all, counted weights, extra uint32) {
	if all == counted {
		return
	}
	for depth := range uint32(len(all)) {
		d, count := depth+extra, all[depth]-counted[depth]
		if count == 0 || d == 0 || d > c.maxDepth {
			continue
		}
		total.Merge(distsum.Of(d, count, c.sums.Harmonic != nil))
	}
}
