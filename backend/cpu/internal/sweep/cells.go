package sweep

import "slices"

// cell is a subtree that batches from outside do not enter: they leave classes at
// its gates.
type cell struct {
	first, end uint32 // its places
	after      int    // the first later cell that is not within it
	layer      int    // 1, plus the number of cells around it
	// gates holds the byte offsets of the gates' rows. The first is repeated to make a
	// multiple of keyGroup.
	gates []uint32
}

// findCells sets d.cells, d.layers and d.gates.
func (d *direction) findCells(t *tree, fronts []front) {
	d.chooseCells(fronts)
	// lastCell[depth] is the last cell that listed its ancestor at that depth as a gate.
	lastCell := filled[int](nil, t.height, none)
	var around []uint32 // the ends of the cells that hold this one
	for k := range d.cells {
		c := &d.cells[k]
		for len(around) > 0 && around[len(around)-1] <= c.first {
			around = around[:len(around)-1]
		}
		around = append(around, c.end)
		c.layer = len(around)
		c.after = d.cellFrom(c.end)
		// A term that reads a place above the cell's root reads a gate.
		rootDepth := t.depth[c.first]
		for i := d.starts[c.first]; i < d.starts[c.end]; i += termWords {
			if depth := d.depths[i/2]; depth != none && depth < rootDepth && lastCell[depth] != k {
				lastCell[depth] = k
				c.gates = append(c.gates, d.steps[i])
			}
		}
		for len(c.gates)%keyGroup != 0 {
			c.gates = append(c.gates, c.gates[0])
		}
		d.layers = max(d.layers, c.layer)
		d.gates += len(c.gates)
	}
}

// chooseCells goes from the leaves up, and makes a cell of each subtree that costs
// much more to sweep than to classify. It lists them in preorder.
func (d *direction) chooseCells(fronts []front) {
	type subtree struct {
		cost                int32 // of sweeping it once, given the cells within it
		places, largestCell int32
	}
	subtrees := make([]subtree, len(fronts))
	for k := len(fronts) - 1; k >= 0; k-- {
		f, s := &fronts[k], &subtrees[k]
		if f.parent == none {
			continue
		}
		words := int32(d.starts[f.first+f.size] - d.starts[f.first])
		terms := (words - stepHeader*f.size) / termWords
		s.cost += terms + stepCost*f.size
		s.places += f.size
		classify := classifyCost + gateCost*int32(len(f.boundary)) // the gates are among the boundary
		ownFronts, parentFronts := f.end-int32(k), fronts[f.parent].end-f.parent
		distinct := s.places >= cellGrowth*s.largestCell || parentFronts >= cellGrowth*ownFronts
		if s.cost >= cellGain*classify && distinct {
			d.cells = append(d.cells, cell{first: uint32(f.first), end: uint32(f.first + s.places)})
			// From above, a cell now costs its classifying and a share of its flushes.
			s.cost = classify + s.cost/(2*cellGain)
			s.largestCell = s.places
		}
		up := &subtrees[f.parent]
		up.cost += s.cost
		up.places += s.places
		up.largestCell = max(up.largestCell, s.largestCell)
	}
	slices.Reverse(d.cells)
}

// cellFrom returns the first cell that starts at place or later.
func (d *direction) cellFrom(place uint32) int {
	k, _ := slices.BinarySearchFunc(d.cells, place, func(c cell, place uint32) int { return int(c.first) - int(place) })
	return k
}
