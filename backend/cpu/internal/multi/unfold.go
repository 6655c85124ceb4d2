package multi

import "github.com/boolblas/boolblas/backend"

// profile counts sources by their distance to a vertex of their tree.
type profile [maxHeight + 1]uint32

func (p *profile) total() (sources int) {
	for _, count := range p {
		sources += int(count)
	}
	return sources
}

// census says where the sources of one call lie in a fold.
type census struct {
	*fold
	// below counts, for each vertex, the sources in its subtree that can climb to it.
	below []profile
	// class adds that up over the twins that a core vertex stands for.
	class []profile
}

func (f *fold) count(sources, toNew []uint32) *census {
	c := &census{f, make([]profile, len(f.nodes)), make([]profile, f.core.n)}
	for _, v := range sources {
		if toNew != nil {
			v = toNew[v]
		}
		depth := 0
		for c.below[v][0]++; f.nodes[v].up; c.below[v][depth]++ {
			v, depth = f.nodes[v].parent, depth+1
		}
		if root := f.nodes[v]; !root.hangs && f.nodes[root.parent].core != none {
			c.class[f.nodes[root.parent].core][depth]++
		}
	}
	return c
}

// unfold adds the distances into vertex v to element i of sums. Those from other
// classes come from the core's tally, and the rest from the census.
func (c *census) unfold(v uint32, core *tally, sums backend.Sums, i int) {
	add := func(all, except *profile, extra uint32) {
		for depth, count := range all {
			if count -= except[depth]; count > 0 && uint32(depth)+extra > 0 {
				sums.Add(i, uint32(depth)+extra, count)
			}
		}
	}
	add(&c.below[v], &profile{}, 0)
	depth := uint32(0)
	for ; c.nodes[v].down; v = c.nodes[v].parent {
		var own profile
		if c.nodes[v].up {
			copy(own[1:], c.below[v][:])
		}
		depth++
		add(&c.below[c.nodes[v].parent], &own, depth)
	}
	twin := c.nodes[c.nodes[v].parent]
	if c.nodes[v].hangs || twin.core == none {
		return
	}
	if twin.gap > 0 {
		add(&c.class[twin.core], &c.below[v], depth+uint32(twin.gap))
	}
	core.addTo(sums, i, twin.core, depth)
}
