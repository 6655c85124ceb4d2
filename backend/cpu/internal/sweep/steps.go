package sweep

import (
	"math"

	"github.com/boolblas/boolblas/internal/memory"
)

// direction holds the arcs of one direction, as steps for the relax kernel.
//
// A place does not have a row of its own. It borrows one for as long as a later
// step will read it, so that the few rows in use stay in the nearest cache.
type direction struct {
	steps  []uint32 // one step for each place, laid out as kernel.go describes
	starts []uint32 // where each place's step starts, and then the end
	// depths tells which ancestor a term reads. If the term starts at steps[i], the
	// ancestor's depth in the tree is depths[i/2]. Other elements are none.
	depths []int32
	rows   int // how many rows the steps use, with the fixed ones

	cells  []cell // in preorder; there are none with 32-bit lanes
	layers int    // the deepest nesting of cells
	gates  int    // the number of gates, over all cells
}

// compile turns lists of arcs into steps. It hands out rows as a compiler hands out
// registers.
func (p *plan) compile(lists arcLists, b *budget) (direction, error) {
	lastReader := make([]uint32, len(lists)) // 0 if no step reads the place's row
	words := 0
	for place, list := range lists {
		for _, a := range list {
			lastReader[a.place] = uint32(place)
		}
		words += stepHeader + termWords*max(len(list), 1)
	}
	if words > math.MaxInt32 {
		return direction{}, errUnsuitable
	}
	if err := b.reserve(stepWordBytes * float64(words)); err != nil {
		return direction{}, err
	}
	d := direction{
		steps: memory.Make[uint32](words)[:0], starts: make([]uint32, len(lists)+1),
		depths: memory.Make[int32](words / 2), rows: fixedRows,
	}
	rowOf := make([]uint32, len(lists)) // as an offset in bytes
	var free []uint32
	for place, list := range lists {
		start := len(d.steps)
		d.addWords(0, uint32(max(len(list), 1)), none) // the header; its row comes below
		for _, a := range list {
			d.addWords(rowOf[a.place], p.encode(a.length), p.depth[a.place])
			if lastReader[a.place] == uint32(place) {
				free = append(free, rowOf[a.place])
			}
		}
		if len(list) == 0 { // a step needs a term
			d.addWords(unreachedRow, 0, none)
		}
		if len(free) == 0 {
			free = append(free, uint32(d.rows)*p.rowBytes)
			d.rows++
		}
		rowOf[place] = free[len(free)-1]
		if lastReader[place] != 0 {
			free = free[:len(free)-1]
		}
		d.steps[start] = rowOf[place]
		d.starts[place+1] = uint32(len(d.steps))
	}
	return d, nil
}

// addWords appends a header or a term, and its element of depths.
func (d *direction) addWords(first, second uint32, depth int32) {
	d.depths[len(d.steps)/2] = depth
	d.steps = append(d.steps, first, second)
}

// encode puts a length in each lane of a word, so that a kernel need only load it.
func (p *plan) encode(length uint32) uint32 {
	if p.narrow {
		return length<<16 | length
	}
	return length
}
