package sweep

// tree is the elimination tree. A vertex's place is its number in preorder, so a
// subtree is a range of places, and each edge joins a place to an ancestor.
type tree struct {
	place  []uint32 // of each vertex
	vertex []uint32 // at each place
	parent []int32  // of each place, or none
	depth  []int32  // of each place, from 0
	height int      // the most places on a path from a root
}

// front is a chain of places that are eliminated together, with the ancestors
// next to their subtree: its boundary. Fronts are in preorder too, with the
// largest child last, so that few are ever waiting for their children.
type front struct {
	first, size int32 // its own places
	end         int32 // the first front after its subtree
	parent      int32 // a front, or none
	boundary    []uint32
	// shortcuts holds, for each side, the rows of its own places in the triangle.
	shortcuts []uint32
}

func newTree(pivots []pivot, nodes []node) (*tree, []front) {
	n := len(nodes)
	step := filled[int32](nil, n, none) // the pivot that eliminates each vertex
	for k, p := range pivots {
		step[p.vertex] = int32(k)
	}
	fronts, frontOf := layOut(pivots, func(k int) int32 {
		if parent := nodes[pivots[k].vertex].parent; parent != none {
			return step[parent]
		}
		return none
	})
	t := &tree{place: make([]uint32, n), vertex: make([]uint32, n), parent: make([]int32, n), depth: make([]int32, n)}
	for v := range int32(n) {
		owner := v
		for step[owner] == none {
			owner = nodes[owner].parent
		}
		for w := v; step[w] == none; w = nodes[w].parent {
			step[w] = step[owner]
		}
		f := &fronts[frontOf[step[v]]]
		t.place[v], t.vertex[f.first+f.size] = uint32(f.first+f.size), uint32(v)
		f.size++
	}
	for k := range fronts {
		f := &fronts[k]
		above, depth := int32(none), int32(0)
		if f.parent != none {
			above = fronts[f.parent].first + fronts[f.parent].size - 1
			depth = t.depth[above] + 1
		}
		for p := f.first; p < f.first+f.size; p++ {
			t.parent[p], t.depth[p] = above, depth
			above, depth = p, depth+1
		}
		t.height = max(t.height, int(depth))
	}
	return t, fronts
}

// layOut puts the pivots, whose parents come later, in preorder. It leaves the
// size of each front at 0.
func layOut(pivots []pivot, parentOf func(k int) int32) (fronts []front, frontOf []int32) {
	type span struct{ places, fronts int32 }
	type subtree struct {
		parent, heaviest int32
		size, next       span // next is where its next child starts
	}
	subtrees := filled(nil, len(pivots), subtree{heaviest: none})
	for k, p := range pivots {
		s := &subtrees[k]
		s.parent, s.size = parentOf(k), span{s.size.places + p.size, s.size.fronts + 1}
		if s.parent == none {
			continue
		}
		up := &subtrees[s.parent]
		up.size = span{up.size.places + s.size.places, up.size.fronts + s.size.fronts}
		if up.heaviest == none || subtrees[up.heaviest].size.places < s.size.places {
			up.heaviest = int32(k)
		}
	}
	fronts, frontOf = make([]front, len(pivots)), make([]int32, len(pivots))
	var roots span
	for k := len(pivots) - 1; k >= 0; k-- {
		s := &subtrees[k]
		next, parent := &roots, int32(none)
		if s.parent != none {
			up := &subtrees[s.parent]
			next, parent = &up.next, frontOf[s.parent]
			if up.heaviest == int32(k) {
				next = &span{fronts[parent].first + up.size.places - s.size.places, fronts[parent].end - s.size.fronts}
			}
		}
		at := *next
		*next = span{at.places + s.size.places, at.fronts + s.size.fronts}
		s.next = span{at.places + pivots[k].size, at.fronts + 1}
		fronts[at.fronts], frontOf[k] = front{first: at.places, end: next.fronts, parent: parent}, at.fronts
	}
	return fronts, frontOf
}
