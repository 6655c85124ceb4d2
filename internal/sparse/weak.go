package sparse

import (
	"slices"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

const (
	// forestGrain is the number of vertices in one task of a pass over a forest.
	forestGrain = 1 << 13
	// rootSamples is the number of vertices that vote for the largest tree.
	rootSamples = 63
)

// WeakClasses sets labels[v] to the lowest vertex that edges, taken in either
// direction, connect with v. It returns the number of classes.
//
// It follows Afforest (Sutton, Ben-Nun and Barak, "Optimizing Parallel Graph
// Connectivity Computation via Subgraph Sampling", 2018): two edges of each vertex
// join most of the graph, and the other edges of that part are never read.
func (r *Run) WeakClasses(m *matrix.Matrix, labels []uint32) (int, error) {
	n := m.Rows()
	if err := r.reserve("the forest of classes", 4*float64(n)); err != nil || n == 0 {
		return 0, err
	}
	c, f := view(m), forest(memory.Make[uint32](n))
	each := func(do func(lo, hi int)) {
		_ = parallel.Ranges(r.ctx, r.workers, n, forestGrain, func(_, lo, hi int) { do(lo, hi) }) // ctx is read below
	}
	each(func(lo, hi int) { f.hook(c, lo, hi, labels) })
	each(func(lo, hi int) {
		for v := lo; v < hi; v++ {
			f.join(uint32(v), labels[v])
		}
	})
	largest, symmetric := f.commonRoot(), m.Symmetric()
	each(func(lo, hi int) {
		for v := lo; v < hi; v++ {
			if symmetric && f.root(uint32(v)) == f.root(largest) {
				continue
			}
			for _, u := range c.row(v) {
				f.join(uint32(v), u)
			}
		}
	})
	var count atomic.Int64
	each(func(lo, hi int) { count.Add(int64(f.label(lo, hi, labels))) })
	return int(count.Load()), r.ctx.Err()
}

// forest holds disjoint sets, for many threads. Each vertex points to a lower one
// of its set, or to itself.
type forest []uint32

func (f forest) hook(c csr, lo, hi int, second []uint32) {
	for v := lo; v < hi; v++ {
		parent, other := uint32(v), uint32(v)
		if row := c.row(v); len(row) > 0 {
			parent, other = min(parent, row[0]), row[min(1, len(row)-1)]
		}
		f[v], second[v] = parent, other
		if parent >= uint32(lo) {
			f[v] = f[parent]
		}
	}
}

func (f forest) label(lo, hi int, labels []uint32) (roots int) {
	for v := lo; v < hi; v++ {
		labels[v] = f.root(uint32(v))
		roots += bit(labels[v] == uint32(v))
	}
	return roots
}

func (f forest) commonRoot() uint32 {
	var roots [rootSamples]uint32
	for k := range roots {
		roots[k] = f.root(uint32(k * len(f) / rootSamples))
	}
	slices.Sort(roots[:])
	return roots[rootSamples/2]
}

// root halves the path that it walks.
func (f forest) root(v uint32) uint32 {
	for {
		parent := atomic.LoadUint32(&f[v])
		above := atomic.LoadUint32(&f[parent])
		if parent == above {
			return parent
		}
		atomic.StoreUint32(&f[v], above)
		v = above
	}
}

func (f forest) join(u, v uint32) {
	for {
		u, v = f.root(u), f.root(v)
		if u == v || atomic.CompareAndSwapUint32(&f[max(u, v)], max(u, v), min(u, v)) {
			return
		}
	}
}
