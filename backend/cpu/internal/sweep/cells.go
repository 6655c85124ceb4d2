package sweep

import "slices"

// The costs that decide which subtrees are cells, in terms of a step.
const (
	stepCost = 2
	// Sorting a batch into classes costs classifyCost, and gateCost for each gate.
	classifyCost, gateCost = 400, 10
	// A cell costs at least cellCost times as much to sweep as to classify, and has
	// cellGrowth times the places of any cell within it.
	cellCost, cellGrowth = 4, 2
)

// cell is a subtree with few gates: the ancestors that its arcs read. Seen from
// outside, sources whose distances to the gates differ by a constant are alike,
// so one lane can stand for thousands of them.
type cell struct {
	first, end uint32 // its places
	after      int    // the first cell that is not within it
	layer      int    // 1, plus the number of cells around it
	// gates holds the offsets of their rows, with repeats up to a multiple of keyGroup.
	gates []uint32
}

// findCells sets s.cells, in preorder.
func (s *side) findCells(t *tree, fronts []front) {
	type subtree struct{ cost, places, largestCell int32 }
	subtrees := make([]subtree, len(fronts))
	for k := len(fronts) - 1; k >= 0; k-- {
		f, sub := &fronts[k], &subtrees[k]
		if f.parent == none {
			continue
		}
		sub.places += f.size
		sub.cost += int32(s.starts[f.first+f.size]-s.starts[f.first])/2 + (stepCost-1)*f.size
		classify := classifyCost + gateCost*int32(len(f.boundary))
		if sub.cost >= cellCost*classify && sub.places >= cellGrowth*sub.largestCell {
			s.cells = append(s.cells, cell{first: uint32(f.first), end: uint32(f.first + sub.places)})
			sub.cost, sub.largestCell = classify+sub.cost/(2*cellCost), sub.places
		}
		up := &subtrees[f.parent]
		*up = subtree{up.cost + sub.cost, up.places + sub.places, max(up.largestCell, sub.largestCell)}
	}
	slices.Reverse(s.cells)
	seenBy := filled[int](nil, t.height, none) // the last cell that read each depth
	var around []uint32                        // the ends of the open cells
	for k := range s.cells {
		c := &s.cells[k]
		for len(around) > 0 && around[len(around)-1] <= c.first {
			around = around[:len(around)-1]
		}
		around = append(around, c.end)
		c.after, c.layer = s.cellFrom(c.end), len(around)
		top := t.depth[c.first]
		for half, depth := range s.depths[s.starts[c.first]/2 : s.starts[c.end]/2] {
			if uint32(depth) < uint32(top) && seenBy[depth] != k {
				seenBy[depth], c.gates = k, append(c.gates, s.steps[int(s.starts[c.first])+2*half])
			}
		}
		for len(c.gates)%keyGroup != 0 {
			c.gates = append(c.gates, c.gates[0])
		}
		s.layers, s.gates = max(s.layers, c.layer), s.gates+len(c.gates)
	}
}

// cellFrom returns the first cell that starts at place or later.
func (s *side) cellFrom(place uint32) int {
	k, _ := slices.BinarySearchFunc(s.cells, place, func(c cell, place uint32) int { return int(c.first) - int(place) })
	return k
}
