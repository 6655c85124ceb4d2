package kernel

import "math/bits"

// Tree is what FindParents reads. Vertices are in storage order.
type Tree struct {
	// Depths has each vertex's level, or -1.
	Depths []int16
	// Offsets and Indices are the rows of incoming edges. Each vertex below level 0
	// has a neighbour one level up.
	Offsets []int64
	Indices []uint32
	// Names, unless it is empty, gives each vertex's number in the result.
	Names []uint32
}

// FindParents gives each vertex from lo to hi its first neighbour one level up. A
// vertex on level 0 gets itself, and one without a level gets all ones. Both the vertex
// and its parent go by their names.
func (s *Set) FindParents(parents []uint32, t *Tree, lo, hi int) {
	// The assembly tests 4 or 8 neighbours at a time, and so reads past a row's end.
	safe := hi
	for safe > lo && t.Offsets[safe]+8 > int64(len(t.Indices)) {
		safe--
	}
	longRows := t.Offsets[hi]-t.Offsets[lo] > longRow*int64(hi-lo)
	s.findParents(parents, t.Depths, t.Offsets, t.Indices, t.Names, lo, safe, longRows)
	findParentsGo(parents, t.Depths, t.Offsets, t.Indices, t.Names, safe, hi, longRows)
}

// longRow is the mean degree above which four neighbours too often hold no parent.
const longRow = 7

func findParentsGo(parents []uint32, depths []int16, offsets []int64, indices, names []uint32, lo, hi int, _ bool) {
	for v := lo; v < hi; v++ {
		name, parent := uint32(v), uint32(v)
		if depths[v] > 0 {
			parent = firstOnLevel(indices[offsets[v]:], depths, depths[v]-1)
		}
		if len(names) > 0 {
			name, parent = names[name], names[parent]
		}
		if depths[v] < 0 {
			parent = ^uint32(0)
		}
		parents[name] = parent
	}
}

// firstOnLevel returns the first of the vertices that is on a level. One of them is.
func firstOnLevel(vertices []uint32, depths []int16, level int16) uint32 {
	// To test four at a time spares most rows a mispredicted branch.
	for ; len(vertices) >= 4; vertices = vertices[4:] {
		is := func(k int) uint { return uint(uint32(uint16(depths[vertices[k]]^level))-1) >> 31 << k }
		if matches := is(0) | is(1) | is(2) | is(3); matches != 0 {
			return vertices[bits.TrailingZeros(matches)%4]
		}
	}
	for depths[vertices[0]] != level {
		vertices = vertices[1:]
	}
	return vertices[0]
}
