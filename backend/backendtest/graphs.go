package backendtest

import (
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// The sizes and widths lie around the words and registers that backends use.
var (
	sizes  = []int{65, 513, 0, 64, 130, 1, 511, 63, 7, 257, 2}
	widths = []int{65, 2, 256, 64, 513, 1, 63, 257, 512, 33, 129, 255, 511}
)

// family is a kind of graph, with a shape that some optimisation looks for.
type family struct {
	name  string
	edges func(t *trial, n int, add func(from, to int))
}

var (
	skewed  = family{"skewed", skewedEdges}
	uniform = family{"uniform", func(t *trial, n int, add func(int, int)) {
		for range n * pick(t, 1, 2, 8) {
			add(t.IntN(n), t.IntN(n))
		}
	}}
	deep = family{"deep", func(t *trial, n int, add func(int, int)) {
		for v := 1; v < n; v++ {
			add(v-1, v)
			if t.oneIn(16) {
				add(v, max(0, v-2-t.IntN(2)))
			}
		}
	}}
	families = []family{
		skewed, uniform, deep,
		{"tree-like", treeLikeEdges}, {"twin-rich", twinRichEdges}, {"disconnected", disconnectedEdges},
		{"grid", gridEdges},
	}
)

// skewedEdges gives a few hubs, and leaves some vertices isolated.
func skewedEdges(t *trial, n int, add func(int, int)) {
	end := func() int { return t.IntN(1 + t.IntN(1+t.IntN(n))) }
	for v := range n {
		if t.oneIn(2) {
			add(0, v)
		}
		for range 4 {
			add(end(), end())
		}
	}
}

// treeLikeEdges hangs a forest on a core, which may be empty.
func treeLikeEdges(t *trial, n int, add func(int, int)) {
	core, reach := pick(t, 0, n/16, n/4), pick(t, 3, n)
	for range 2 * core {
		add(t.IntN(core), t.IntN(core))
	}
	for v := max(core, 1); v < n; v++ {
		if !t.oneIn(50) {
			add(v-1-t.IntN(min(v, reach)), v)
		}
	}
}

// twinRichEdges blows the vertices of a sparse graph up into cliques and
// independent sets, and spoils a few of the twins.
func twinRichEdges(t *trial, n int, add func(int, int)) {
	starts := []int{0}
	for last := 0; last < n; starts = append(starts, last) {
		last = min(n, last+1+t.IntN(4))
	}
	groups := len(starts) - 1
	join := func(g, h int) {
		for u := starts[g]; u < starts[g+1]; u++ {
			for v := starts[h]; v < starts[h+1]; v++ {
				if u != v {
					add(u, v)
				}
			}
		}
	}
	for g := range groups {
		for _, h := range []int{t.IntN(g + 1), t.IntN(groups), g}[:1+t.IntN(3)] {
			join(g, h)
		}
		if t.oneIn(16) {
			add(starts[g], t.IntN(n))
		}
	}
}

func disconnectedEdges(t *trial, n int, add func(int, int)) {
	for first := 0; first < n; {
		size := min(n-first, pick(t, 1, 1, 2, 3, 9, 70))
		for range 2 * (size - 1) {
			add(first+t.IntN(size), first+t.IntN(size))
		}
		first += size
	}
}

func gridEdges(t *trial, n int, add func(int, int)) {
	side := 2 + t.IntN(20)
	for v := range n {
		if v%side != 0 && !t.oneIn(10) {
			add(v-1, v)
		}
		if v >= side && !t.oneIn(10) {
			add(v-side, v)
		}
	}
}

// graph draws a graph of a family, directed or not, and describes it.
func (t *trial) graph(f family, n int) *matrix.Matrix {
	b := matrix.Builder{Undirected: t.oneIn(2)}
	label := t.permutation(n)
	if t.oneIn(3) {
		slices.Sort(label)
	}
	twoWay, loops := pick(t, 1, 2, 100), t.oneIn(3)
	f.edges(t, n, func(from, to int) {
		b.Add(label[from], label[to])
		if t.oneIn(twoWay) && !t.oneIn(20) {
			b.Add(label[to], label[from])
		}
		if loops && t.oneIn(8) {
			b.Add(label[from], label[from])
		}
	})
	m, err := b.Build(t.ctx, n, n)
	t.must(err)
	t.setting += fmt.Sprintf("[%s, undirected %t] ", f.name, b.Undirected)
	return m
}

// rectangle draws a matrix that is anything from empty to full.
func (t *trial) rectangle(rows, cols int) *matrix.Matrix {
	var b matrix.Builder
	if rows > 0 && cols > 0 {
		for range pick(t, 0, 3, rows, 2*(rows+cols), 8*(rows+cols), min(5*rows*cols, 8000)) {
			b.Add(t.Uint32N(uint32(rows)), t.Uint32N(uint32(cols)))
		}
		if t.oneIn(4) { // a full row and a full column
			for k := range uint32(max(rows, cols)) {
				b.Add(k%uint32(rows), uint32(cols-1))
				b.Add(uint32(rows/2), k%uint32(cols))
			}
		}
	}
	m, err := b.Build(t.ctx, rows, cols)
	t.must(err)
	return m
}

func (t *trial) permutation(n int) []uint32 {
	p := make([]uint32, n)
	for i, v := range t.Perm(n) {
		p[i] = uint32(v)
	}
	return p
}

func (t *trial) indices(count, n int) []uint32 {
	if n == 0 {
		return nil
	}
	indices := make([]uint32, count)
	for k := range indices {
		indices[k] = t.Uint32N(uint32(n))
	}
	return indices
}

// load loads m, and checks at the end of the case that the backend left it intact.
func (t *trial) load(m *matrix.Matrix, options ...semiring.LoadOption) *semiring.Matrix {
	t.setting += m.String() + "; "
	offsets, indices := m.CSR()
	oldOffsets, oldIndices := slices.Clone(offsets), slices.Clone(indices)
	a, err := semiring.Load(t.ctx, t.backend, m, options...)
	t.must(err)
	t.closers = append(t.closers, func() error {
		err := a.Close()
		expectEqual(t, "the host matrix's offsets", offsets, oldOffsets)
		expectEqual(t, "the host matrix's indices", indices, oldIndices)
		return err
	})
	return a
}

// loadSquare loads m in the backend's order, in none or in a random one.
func (t *trial) loadSquare(m *matrix.Matrix, options ...semiring.LoadOption) *semiring.Matrix {
	searches, order := pick(t, 0, 0, 0, 1), pick(t, "default", "default", "nil", "random")
	t.setting += fmt.Sprintf("[%s order, ExpectSearches(%d)] ", order, searches)
	switch order {
	case "nil":
		options = append(options, semiring.WithOrder(nil))
	case "random":
		options = append(options, semiring.WithOrder(t.order(m.Rows())))
	}
	return t.load(m, append(options, semiring.ExpectSearches(searches))...)
}

func (t *trial) order(n int) *matrix.Order {
	order, err := matrix.NewOrder("random", t.permutation(n))
	t.must(err)
	return order
}
