package sparse

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

const (
	// leastBlock is the number of vertices that repays waking a thread.
	leastBlock = 1 << 13
	// putOffShare: a block keeps one edge in this many vertices for the serial pass. On
	// a graph without locality, that is enough for a giant set to form.
	putOffShare = 8
	// giantSamples is the number of vertices that vote for the largest set.
	giantSamples = 63
	// wholeRow stands for all the neighbours of a vertex.
	wholeRow = math.MaxUint32
)

// WeakClasses sets labels[v] to the lowest vertex that edges, taken in either
// direction, connect with v. It returns the number of classes. Known is nil, or
// is not negative at some vertices that are connected and that no edge leaves.
//
// It follows Afforest (Sutton, Ben-Nun and Barak, "Optimizing Parallel Graph
// Connectivity Computation via Subgraph Sampling", 2018). Two edges of each vertex
// join most of a graph into one giant set, whose other edges then need no work.
// Threads do the reading, and leave the few joins that span them to a serial pass.
func (r *Run) WeakClasses(m *matrix.Matrix, known []int32, labels []uint32) (int, error) {
	n, c, f := m.Rows(), view(m), forest(labels)
	if err := r.reserve("the edges between classes", 8*float64(n)); err != nil || n == 0 {
		return 0, err
	}
	if count, done := f.growAround(c, known); done {
		return count, r.ctx.Err()
	}
	block := max(leastBlock, (n+r.workers-1)/r.workers)
	pending := make([][]matrix.Edge, r.workers)
	var leftOut atomic.Int64
	err := parallel.Ranges(r.ctx, r.workers, n, block, func(worker, lo, hi int) {
		leftOut.Add(int64(f.joinFirstEdges(c, uint32(lo), uint32(hi), &pending[worker])))
	})
	if err != nil {
		return 0, err
	}
	f.joinAll(c, pending)
	count := f.flatten()
	if leftOut.Load() == 0 && m.Symmetric() {
		return count, nil
	}

	// An edge from the giant set is seen from its other end, if there is an edge back.
	skipped := uint32(wholeRow)
	if m.Symmetric() {
		skipped = f.giant()
	}
	err = parallel.Ranges(r.ctx, r.workers, n, leastBlock, func(worker, lo, hi int) {
		pending[worker] = f.appendOutgoing(c, lo, hi, skipped, pending[worker])
	})
	if err == nil && f.joinAll(c, pending) {
		count = f.flatten()
	}
	return count, err
}

// forest holds disjoint sets. Each vertex points to a lower one of its set, or to itself.
type forest []uint32

// growAround starts the forest with a known set, joins the edges of all other vertices
// and counts the sets. It gives up if those edges are too many for one thread.
func (f forest) growAround(c csr, known []int32) (count int, done bool) {
	lowest := slices.IndexFunc(known, func(level int32) bool { return level >= 0 })
	if lowest < 0 {
		return 0, false
	}
	var rest []matrix.Edge
	var edges int64
	for v, level := range known {
		// Isolated vertices may be many and scattered, so a mask stands for a branch.
		unknown := int64(level >> 31)
		f[v] = uint32(lowest ^ (lowest^v)&int(unknown))
		if degree := c.degree(uint32(v)) & unknown; degree > 0 {
			rest, edges = append(rest, matrix.Edge{From: uint32(v), To: wholeRow}), edges+degree
			if edges > int64(len(f)/2) {
				return 0, false
			}
		}
	}
	f.joinAll(c, [][]matrix.Edge{rest})
	return f.flatten(), true
}

// joinFirstEdges starts the forest on the block [lo, hi), and joins each vertex to its
// first two neighbours if they are lower. It touches nothing outside the block, and
// appends some of the joins that it therefore cannot make to pending. It returns how
// many times it left out edges to lower vertices.
func (f forest) joinFirstEdges(c csr, lo, hi uint32, pending *[]matrix.Edge) (leftOut int) {
	room := len(*pending) + int(hi-lo)/putOffShare
	for v := lo; v < hi; v++ {
		row := c.row(int(v))
		f[v] = v
		if len(row) == 0 {
			continue
		}
		first := min(row[0], v)
		parent := f.within(first, lo)
		f[v] = parent
		second := row[min(1, len(row)-1)]
		if second >= v {
			continue
		}
		if len(row) > 2 {
			leftOut += bit(row[2] < v)
		}
		if f.within(second, lo) == parent {
			continue
		}
		x, y := f.top(parent, lo), f.top(second, lo)
		low, high := min(x, y), max(x, y)
		f[v] = low
		switch {
		case high >= lo:
			f[high] = low
		case low == high:
		case len(*pending) < room:
			*pending = append(*pending, matrix.Edge{From: high, To: low})
		default:
			leftOut++
		}
	}
	return leftOut
}

// within returns the parent of v, or v itself if that lies before the block at lo.
func (f forest) within(v, lo uint32) uint32 {
	parent := f[max(v, lo)]
	if v < lo {
		parent = v
	}
	return parent
}

// top returns the root of v, or its first ancestor before the block at lo. It halves
// the path that it walks.
func (f forest) top(v, lo uint32) uint32 {
	for v >= lo && f[v] != v {
		f[v] = f.within(f[v], lo)
		v = f[v]
	}
	return v
}

func (f forest) join(u, v uint32) {
	u, v = f.top(u, 0), f.top(v, 0)
	f[max(u, v)] = min(u, v)
}

// joinAll empties the lists of pending edges, and reports whether there were any.
func (f forest) joinAll(c csr, pending [][]matrix.Edge) (some bool) {
	for worker, edges := range pending {
		for _, e := range edges {
			if e.To != wholeRow {
				f.join(e.From, e.To)
				continue
			}
			for _, u := range c.row(int(e.From)) {
				f.join(e.From, u)
			}
		}
		pending[worker], some = edges[:0], some || len(edges) > 0
	}
	return some
}

// flatten points each vertex to its root, and counts the roots.
func (f forest) flatten() (roots int) {
	for v, parent := range f {
		f[v] = f[parent] // lower vertices point to their roots already
		roots += bit(parent == uint32(v))
	}
	return roots
}

// giant returns the root of most vertices of a flat forest, if there is one such.
func (f forest) giant() uint32 {
	var roots [giantSamples]uint32
	for k := range roots {
		roots[k] = f[k*len(f)/giantSamples]
	}
	slices.Sort(roots[:])
	best, votes := roots[0], 1
	for k := range roots {
		for k+votes < len(roots) && roots[k+votes] == roots[k] {
			best, votes = roots[k], votes+1
		}
	}
	return best
}

// appendOutgoing lists the vertices in [lo, hi) that have an edge to another set of a
// flat forest, each with that set's root, or with wholeRow if there are several. It
// leaves out the vertices of one set.
func (f forest) appendOutgoing(c csr, lo, hi int, skipped uint32, pending []matrix.Edge) []matrix.Edge {
	for k, own := range f[lo:hi] {
		if own == skipped {
			continue
		}
		other := own
		for _, u := range c.row(lo + k) {
			if root := f[u]; root != own && root != other {
				if other != own {
					other = wholeRow
					break
				}
				other = root
			}
		}
		if other != own {
			pending = append(pending, matrix.Edge{From: uint32(lo + k), To: other})
		}
	}
	return pending
}
