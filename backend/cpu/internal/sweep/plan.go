package sweep

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// The rows with a fixed use. The plan's own follow, and then a batch's seeds.
const (
	unreachedRow = iota // no lane is reached
	columnSumRow
	columnMissingRow
	columnFarthestRow
	countRow // these four describe the class in each lane
	offsetLowRow
	offsetHighRow // above 15 bits
	offsetFarthestRow
	nearestRow // these two are written with the keys
	hashRow
	fixedRows
)

// plan is what the sweeps of one matrix share.
type plan struct {
	*tree
	roots []uint32 // the first place of each tree, and then the number of places
	// A search along the edges climbs side 0 and descends the last side; against
	// them, the other way round.
	sides    []side
	longest  uint32 // no finite distance is greater
	narrow   bool   // lanes have 16 bits, not 32
	rowBytes uint32
}

// side holds the arcs of each place, as the steps that the relax kernel runs.
type side struct {
	steps  []uint32
	starts []uint32 // of each place's step, and then the end
	// depths holds the depth of the ancestor that each term reads, at half the
	// term's index in steps, and elsewhere none. A place without arcs has one term,
	// of depth none.
	depths []int32
	rows   int

	cells         []cell // none with 32-bit lanes
	layers, gates int    // the deepest layer of a cell, and the gates of all
}

func newPlan(ctx context.Context, m *matrix.Matrix, searches int64, o Options) (*plan, error) {
	b, err := newBudget(ctx, m, searches, o)
	if err != nil {
		return nil, err
	}
	pivots, nodes, err := orderVertices(ctx, m, b, o.Threads)
	if err != nil {
		return nil, err
	}
	t, fronts := newTree(pivots, nodes)
	k := kernelsFor(o.ISA)
	arcs, err := findArcs(ctx, m, t, fronts, k.lower, o.Threads)
	if err != nil {
		return nil, err
	}
	p := &plan{tree: t, rowBytes: uint32(k.rowBytes)}
	for place, parent := range t.parent {
		if parent == none {
			p.roots = append(p.roots, uint32(place))
		}
	}
	p.roots = append(p.roots, uint32(m.Rows()))
	p.longest = min(longestDistance(arcs), uint32(m.Rows()-1))
	p.narrow = p.longest <= math.MaxInt16 && !o.wide
	for _, lists := range arcs {
		s, err := p.compile(lists, b)
		if err != nil {
			return nil, err
		}
		if p.narrow {
			s.findCells(t, fronts)
		}
		p.sides = append(p.sides, s)
	}
	return p, nil
}

// longestDistance bounds the finite distances: each is a climb and a descent. In
// an undirected graph, the way through the root will do.
func longestDistance(arcs [][][]arc) uint32 {
	var total uint32
	length := make([]uint32, len(arcs[0]))
	for _, lists := range arcs {
		for place, list := range lists {
			length[place] = 0
			for k, a := range list {
				through := min(length[a.place]+a.length, uint32(len(lists)))
				if k == 0 || (through < length[place]) == (len(arcs) == 1) {
					length[place] = through
				}
			}
		}
		total += slices.Max(length)
	}
	return total * uint32(2/len(arcs))
}

// compile gives each place a row for as long as an arc will read it, so that the
// few rows in use stay in the nearest cache.
func (p *plan) compile(lists [][]arc, b *budget) (side, error) {
	lastUse, words := make([]uint32, len(lists)), 0
	for place, list := range lists {
		for _, a := range list {
			lastUse[a.place] = uint32(place)
		}
		words += stepHeader + 2*max(len(list), 1)
	}
	if b.bytes -= 10 * float64(words); b.bytes < 0 || words > math.MaxInt32 {
		return side{}, errTooLarge
	}
	s := side{
		steps: memory.Make[uint32](words)[:0], starts: make([]uint32, len(lists)+1),
		depths: memory.Make[int32](words / 2), rows: fixedRows,
	}
	offset := make([]uint32, len(lists))
	var free []uint32
	for place, list := range lists {
		start := len(s.steps)
		s.steps, s.depths[start/2] = append(s.steps, 0, uint32(max(len(list), 1))), none
		for _, a := range list {
			s.depths[len(s.steps)/2] = p.depth[a.place]
			s.steps = append(s.steps, offset[a.place], p.encode(a.length))
			if lastUse[a.place] == uint32(place) {
				free = append(free, offset[a.place])
			}
		}
		if len(list) == 0 {
			s.depths[len(s.steps)/2] = none
			s.steps = append(s.steps, unreachedRow, 0)
		}
		if len(free) == 0 {
			free = append(free, uint32(s.rows)*p.rowBytes)
			s.rows++
		}
		offset[place] = free[len(free)-1]
		if lastUse[place] != 0 {
			free = free[:len(free)-1]
		}
		s.steps[start], s.starts[place+1] = offset[place], uint32(len(s.steps))
	}
	return s, nil
}

// encode fills a word with copies of a length, which a kernel then only loads.
func (p *plan) encode(length uint32) uint32 {
	if p.narrow {
		return length<<16 | length
	}
	return length
}

// treeAt returns the places of the tree that holds place.
func (p *plan) treeAt(place uint32) (lo, hi uint32) {
	k, _ := slices.BinarySearch(p.roots, place+1)
	return p.roots[k-1], p.roots[k]
}

// bytes returns the memory that p holds.
func (p *plan) bytes() int64 {
	words := 4*len(p.place) + len(p.roots)
	for _, s := range p.sides {
		words += len(s.steps) + len(s.starts) + len(s.depths) + s.gates
	}
	return 4 * int64(words)
}
