package cuda

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
)

const checkVertices = 300

// checkGraph is directed. Its first slice set is dense, so that it fills each
// place of a VSS and spills into a short one; the rest is a few levels deep.
func checkGraph() (*matrix.Matrix, error) {
	random := rand.New(rand.NewPCG(3, 4))
	var edges []matrix.Edge
	for from := range uint32(checkVertices) {
		degree := 3
		if from < 8 {
			degree = checkVertices / 2
		}
		for range degree {
			edges = append(edges, matrix.Edge{From: from, To: random.Uint32N(checkVertices - 10)})
		}
	}
	return matrix.FromEdges(checkVertices, checkVertices, edges)
}

// checkAnswers runs each kernel that b will use, and compares with the host.
func (b *Backend) checkAnswers() error {
	m, err := checkGraph()
	if err != nil {
		return err
	}
	space := backend.Space{Len: checkVertices}
	o := Options{Updates: Eager, Switching: Never}.on(b.device)
	l, err := b.load(context.Background(), m, backend.Layout{Rows: space, Cols: space}, o)
	if err != nil {
		return err
	}
	for _, check := range []func(*loaded) error{checkProduct, checkCounts, checkSearches, checkPath, checkBatch} {
		if err == nil {
			err = check(l)
		}
	}
	return cmp.Or(err, l.Close())
}

func expect[T comparable](what string, got, want []T) error {
	if slices.Equal(got, want) {
		return nil
	}
	return fmt.Errorf("%s gave a wrong answer; please report this, with the GPU and the driver's version", what)
}

// checkProduct multiplies with each vertex of the first slice set alone, which
// shows whether each result of an MMA lands in the right lane.
func checkProduct(l *loaded) (err error) {
	v, err := l.b.NewVector(l.layout.Rows, 1)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, v.Close()) }()
	for from := range uint32(bvss.Sigma) {
		if err := multiplyFrom(l, backend.Product{Out: v, In: v}, from); err != nil {
			return err
		}
		got, err := v.(*bitmaps).AppendIndices(nil)
		if err = cmp.Or(err, expect("a product", got, l.host.Row(from))); err != nil {
			return err
		}
	}
	return nil
}

// checkCounts counts terms, which takes the kernel for numbers.
func checkCounts(l *loaded) (err error) {
	v, err := l.b.NewVector(l.layout.Rows, 1)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, v.Close()) }()
	values, err := l.b.NewValues(l.layout.Cols, 1, 0)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, values.Close()) }()

	from := []uint32{0, 1, 2, 4, 5, 7, 100}
	got, want := make([]uint32, checkVertices), make([]uint32, checkVertices)
	var reached int64
	for _, i := range from {
		for _, j := range l.host.Row(i) {
			want[j]++
			if want[j] == 1 {
				reached++
			}
		}
	}
	if err := multiplyFrom(l, backend.Product{Out: v, In: v, Semiring: backend.PlusAnd, Values: values}, from...); err != nil {
		return err
	}
	count, err := v.Count()
	return cmp.Or(err, values.Read(0, got), expect("a sum of terms", got, want), expect("a count", []int64{count}, []int64{reached}))
}

// multiplyFrom runs p with just some vertices in its input.
func multiplyFrom(l *loaded, p backend.Product, from ...uint32) error {
	err := cmp.Or(p.In.Clear(), p.In.Insert(backend.Entries{Indices: from, Lanes: slices.Repeat([]uint64{1}, len(from))}))
	if err == nil {
		_, err = l.Multiply(context.Background(), p)
	}
	return err
}

func checkSearches(l *loaded) error {
	const source = checkVertices - 1
	search := backend.Search{Target: backend.NoVertex, Levels: make([]int32, checkVertices)}
	search.Walk = backend.Walk{Sources: []uint32{source}, MaxDepth: backend.NoLimit}
	run := func(what string, lazy bool, direction backend.Direction) error {
		l.forward.lazy, search.Direction = lazy, direction
		_, err := l.FixedPoint(context.Background(), search)
		return cmp.Or(err, expect(what, search.Levels, levelsOnHost(l.host, source)))
	}
	return cmp.Or(run("the eager search", false, backend.Push), run("the lazy search", true, backend.Push),
		run("the bottom-up search", true, backend.Pull))
}

func checkPath(l *loaded) error {
	const from, to = checkVertices - 1, 100
	path, _, err := l.Meet(context.Background(), from, to)
	levels := levelsOnHost(l.host, from)
	got, want := make([]int32, len(path)), make([]int32, levels[to]+1)
	for k, v := range path {
		got[k] = levels[v]
	}
	for k := range want {
		want[k] = int32(k)
	}
	return cmp.Or(err, expect("the search from both ends", got, want))
}

func checkBatch(l *loaded) error {
	sources := []uint32{3, 4, 5, 100, checkVertices - 1}
	return l.FixedPointEach(context.Background(), backend.Searches{
		Walk: backend.Walk{Sources: sources, MaxDepth: backend.NoLimit},
		Levels: func(k int, levels []int32) error {
			return expect("the multi-source search", levels, levelsOnHost(l.host, sources[k]))
		},
	})
}

func levelsOnHost(m *matrix.Matrix, source uint32) []int32 {
	levels := slices.Repeat([]int32{backend.Unreached}, m.Rows())
	search := hostscan.NewBFS(hostscan.RowsOf(m))
	search.Add(source)
	for level, found := int32(0), search.Frontier(); len(found) > 0; level, found = level+1, search.Step() {
		for _, v := range found {
			levels[v] = level
		}
	}
	return levels
}
