package backendtest

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// dependencyCases is the number of cases at an Effort of 1. The last takes a thousand
// steps, so a slow backend is spared it by a lower one.
const dependencyCases = 28

func checkDependencies(t *trial) {
	if t.number%dependencyCases == dependencyCases-1 {
		checkHugeCounts(t)
		return
	}
	var budget int64
	if t.oneIn(6) { // narrow batches, or a refusal
		budget = pick[int64](t, 64<<10, 256<<10)
		t.setting = fmt.Sprintf("[MaxMemory(%d)] ", budget)
	}
	n := pick(t, 1, 2, 7, 33, 65, 130)
	a := t.loadSquare(t.graph(inTurn(t, families...), n), semiring.WithMaxMemory(budget))
	for _, sources := range [][]uint32{t.indices(pick(t, 1, 7, 9, 33), n), t.permutation(n)} {
		var maxDepth *int
		if t.oneIn(4) {
			maxDepth = new(t.IntN(5))
		}
		if err := t.dependencies(a, sources, maxDepth); budget == 0 || !errors.Is(err, semiring.ErrMemory) {
			t.must(err)
		}
	}
}

// checkHugeCounts uses a chain of layers, each joined whole to the next, along which
// the counts pass 2²⁰⁴⁸. A plain path runs beside it, so that no scale suits a level.
func checkHugeCounts(t *trial) {
	const layers, width = 700, 8
	const path, n = layers * width, layers*width + layers
	b := matrix.Builder{Undirected: t.oneIn(2)}
	for v := range uint32(path - width) {
		for k := range uint32(width) {
			b.Add(v, v/width*width+width+k)
		}
	}
	for v := range uint32(layers - 1) {
		b.Add(path+v, path+v+1)
	}
	for v := range uint32(layers - 1) { // spoils the twins, which would fold away
		b.Add(v*width, v*width+1)
		b.Add(v*width+2, v*width+1)
	}
	b.Add(0, path)
	b.Add(n-1, path-1)
	m, err := b.Build(t.ctx, n, n)
	t.must(err)
	t.must(t.dependencies(t.loadSquare(m), []uint32{0, path / 2}, nil))
}

// dependencies runs SumDependencies, and checks the sums unless it returns an error.
func (t *trial) dependencies(a *semiring.Matrix, sources []uint32, maxDepth *int) error {
	n, limit := a.Rows().Len(), math.MaxInt
	if maxDepth != nil {
		limit = *maxDepth
	}
	t.step("SumDependencies(%d sources from %d, to depth %d)", len(sources), sources[0], limit)
	want := slices.Repeat([]float64{pick(t, 0, 0.5)}, n)
	var progress callback
	d := semiring.Dependencies{Sources: slices.Clone(sources), MaxDepth: maxDepth, Sums: slices.Clone(want)}
	d.Progress = func(done int) {
		_ = progress.call("Progress", func() (err error) { // kept in progress.fault
			if done < progress.last {
				err = fmt.Errorf("%d comes after %d", done, progress.last)
			}
			progress.last = done
			return err
		})
	}
	if err := semiring.SumDependencies(t.ctx, a, d); err != nil {
		return err
	}
	t.must(progress.fault)
	if progress.last != len(sources) {
		t.failf("Progress ended at %d of %d", progress.last, len(sources))
	}
	expectEqual(t, "Sources", d.Sources, sources)
	for _, source := range sources {
		addDependencies(want, a.Host(), source, limit)
	}
	for v, got := range d.Sums {
		if !(math.Abs(got-want[v]) <= 1e-10*want[v]+1e-200) {
			t.failf("Sums[%d] is %v, want %v", v, got, want[v])
		}
	}
	return nil
}

// addDependencies is the model: Brandes's algorithm, with counts that cannot overflow.
func addDependencies(sums []float64, m *matrix.Matrix, source uint32, maxDepth int) {
	levels, paths := slices.Repeat([]int{-1}, len(sums)), make([]big.Float, len(sums))
	levels[source] = 0
	paths[source].SetInt64(1)
	queue := []uint32{source}
	for k := 0; k < len(queue) && levels[queue[k]] < maxDepth; k++ {
		v := queue[k]
		for _, u := range m.Row(v) {
			if levels[u] < 0 {
				levels[u], queue = levels[v]+1, append(queue, u)
			}
			if levels[u] == levels[v]+1 {
				paths[u].Add(&paths[u], &paths[v])
			}
		}
	}
	dependency := make([]float64, len(sums))
	var ratio big.Float
	for _, v := range slices.Backward(queue[1:]) {
		for _, u := range m.Row(v) {
			if levels[u] == levels[v]+1 {
				share, _ := ratio.Quo(&paths[v], &paths[u]).Float64()
				dependency[v] += share * (1 + dependency[u])
			}
		}
		sums[v] += dependency[v]
	}
}
